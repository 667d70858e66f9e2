import { address, getAddressEncoder, getProgramDerivedAddress } from "@solana/kit";
import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { BROKEN } from "./support/node";

const LOADER = address("BPFLoaderUpgradeab1e11111111111111111111111");
const bytesOf = (text: string) => getAddressEncoder().encode(address(text));

test("the risks say who can upgrade the program, and never take a failed read for nobody", async ({
  page,
  network,
}) => {
  const seeds = [bytesOf(network.programId)];
  const [programData] = await getProgramDerivedAddress({ programAddress: LOADER, seeds });
  let authority: string | null | undefined;
  await page.route(new URL(network.rpcUrl).href, async (route) => {
    const { id, method, params } = route.request().postDataJSON();
    const isHeader = method === "getAccountInfo" && params[0] === programData;
    if (!isHeader || authority === undefined) return route.continue();
    if (authority === null) return route.fulfill({ json: { jsonrpc: "2.0", id, ...BROKEN } });
    const json = await (await route.fetch()).json();
    const header = Buffer.from(json.result.value.data[0], "base64");
    header.set([1, ...bytesOf(authority)], 12);
    json.result.value.data[0] = header.toString("base64");
    return route.fulfill({ json });
  });
  const risk = page
    .getByRole("region", { name: "What can go wrong" })
    .getByRole("listitem")
    .filter({ hasText: "Upgrades." });

  await page.goto(`./#/liquidity/${network.pool}`);
  await expect(risk).toContainText("Nobody can replace the program");
  for (const [holder, words, tone] of [
    [null, "could not be read. Assume that somebody can replace", "warn"],
    // A pool's address is derived, as a multisig's vault's is.
    [network.pool, "An address that has no key can replace", "info"],
    [network.wallet, "A single key can replace", "warn"],
  ]) {
    authority = holder;
    await page.reload();
    await expect(risk).toContainText(words);
    await expect(risk).toHaveClass(tone);
    if (holder) await expect(risk.getByTitle(holder)).toBeVisible();
  }
  await inspect(page, "upgrade-authority");
});
