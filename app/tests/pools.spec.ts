import { type Address, createDefaultRpcTransport, generateKeyPairSigner } from "@solana/kit";
import {
  createClient,
  executeInstructions,
  executeQuote,
  fetchSnapshot,
  quoteOpenPool,
} from "@uamm/sdk";
import * as program from "@uamm/sdk/program";
import type { Localnet } from "../scripts/localnet";
import { BTC, USDC } from "./support/chain";
import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { fact } from "./support/trader";

const MARKUP = "<b>SOL</b>";
const settings = { feePpm: 3_000, managerSharePpm: 0, depth: 1, inputSlippage: false };
const priceSettings = {
  maxAge: 60,
  maxConfidencePpm: 20_000,
  confidenceMultiplePpm: 0,
  driftPpm: 0,
};

/** Opens a pool of 1,000 USDC, and 0.1 of a token that is named in markup and has the wrong feed. */
async function openOddPool(network: Localnet) {
  const [sol, usdc, btc] = network.tokens;
  const client = createClient(network.rpcUrl);
  const manager = await generateKeyPairSigner();
  await network.command(`fund ${manager.address}`);
  const run = (...instructions) => executeInstructions(client, instructions, manager);

  const [pool] = await program.findPoolPda({ creator: manager.address, index: 0 });
  const assets = [usdc, { ...sol, mint: btc.mint, symbol: MARKUP }].map(
    ({ symbol, mint, feedId, priceAccount }) => ({
      symbol,
      mint: mint as Address,
      feedId: Buffer.from(feedId, "hex"),
      priceAccount: priceAccount as Address,
      priceSettings,
      allowIssuerPowers: false,
    }),
  );
  await run(
    await program.getCreatePoolInstructionAsync({
      creator: manager,
      pool,
      index: 0,
      settings,
      timelock: 86_400,
    }),
    ...(await Promise.all(
      assets.map((asset) =>
        program.getAddAssetInstructionAsync({ creator: manager, pool, ...asset }),
      ),
    )),
  );
  const snapshot = await fetchSnapshot(client, pool);
  await executeQuote(
    client,
    quoteOpenPool(snapshot, { amounts: [1_000n * USDC, BTC / 10n] }),
    manager,
  );
  return { pool, manager, assets, run };
}

test("a pool with a wrong feed is warned of, its token's name stays text, and its manager's acts show", async ({
  page,
  trader,
  network,
}) => {
  const { pool, manager, assets, run } = await openOddPool(network);
  await page.reload();
  await expect(fact(page, "Fair price")).toHaveText("1 SOL = 150 USDC");
  await trader.visit("Pools");
  const rows = page.getByRole("main").getByRole("link");
  await expect(rows).toHaveText([
    /SOL \/ USDC \/ cbBTC.*Known.*\$4,5/,
    /USDC \/ <b>SOL<\/b>.*Unknown.*1,015\.00/,
  ]);
  await inspect(page, "pools");
  await page.getByRole("searchbox").fill(pool);
  await rows.click();

  await expect(page).toHaveURL(new RegExp(`#/pools/${pool}$`));
  await expect(page.getByText(`Unknown token: “${MARKUP}”`)).toBeVisible();
  const token = page.getByRole("region", { name: `Token ${MARKUP}` });
  await expect(fact(token, "Mint")).toHaveText(network.tokens[2].mint);
  await expect(fact(token, "Pyth feed")).toHaveText(network.tokens[0].feedId);
  await expect(fact(page, "Total value (TV)")).toHaveText("1,015.00");
  await expect(page.locator("b")).toHaveCount(0);

  await page.getByRole("link", { name: "Deposit or withdraw" }).click();
  await trader.field("USDC amount").fill("100");
  expect(await trader.confirmed("Deposit")).toMatchObject({ usdc: -100n * USDC, btc: -BTC / 100n });

  const proposal = { settings: { ...settings, feePpm: 50_000 }, assets, basket: null };
  await run(
    program.getSetPausedInstruction({ manager, pool, swaps: true, deposits: true }),
    program.getProposeSettingsInstruction({ manager, pool, proposal }),
  );
  await expect(trader.button("Deposits are paused")).toBeDisabled();
  await trader.choose("Withdraw");
  await trader.choose("50%");
  expect(await trader.confirmed("Withdraw")).toMatchObject({ usdc: 50n * USDC, btc: BTC / 200n });
  await trader.visit("Swap");
  await expect(trader.button("Swaps are paused")).toBeDisabled();
  await expect(page.getByText(`Unknown token: “${MARKUP}”`)).toBeVisible();
  await inspect(page, "paused");

  await page.getByRole("link", { name: "Check the mint and the feed" }).click();
  await expect(page.getByText(/can apply these changes from \w+ \d+, \d{4}/)).toBeVisible();
  await expect(page.getByText("Fee from 0.3% to 5%")).toBeVisible();

  // With one vault frozen by its issuer, a holder can still leave with the other token.
  const { vault } = (await fetchSnapshot(createClient(network.rpcUrl), pool)).pool.assets[1];
  await freeze(network, vault);
  await page.getByRole("link", { name: "Deposit or withdraw" }).click();
  await trader.choose("Withdraw");
  await trader.choose("100%");
  await expect(trader.button("A token cannot move")).toBeDisabled();
  await page.getByRole("checkbox", { name: "Give up" }).check();
  expect(await trader.confirmed("Withdraw")).toMatchObject({ usdc: 50n * USDC, btc: 0n });
});

async function freeze(network: Localnet, account: Address) {
  const [STATE, FROZEN] = [108, 2];
  const { value } = await createClient(network.rpcUrl)
    .rpc.getAccountInfo(account, { encoding: "base64", commitment: "confirmed" })
    .send();
  const data = Buffer.from(value?.data[0] ?? "", "base64");
  data[STATE] = FROZEN;
  const payload = {
    jsonrpc: "2.0",
    id: 1,
    method: "surfnet_setAccount",
    params: [account, { data: data.toString("hex") }],
  };
  await createDefaultRpcTransport({ url: network.rpcUrl })({ payload });
}

test("a link that leads to no pool or no page says so, and offers the list", async ({
  page,
  network,
}) => {
  const links = {
    [`swap/${network.shareMint}`]: "No pool at this address",
    nowhere: "No such page",
    [`pools/${network.pool.slice(0, 20)}`]: "No pool at this address",
  };
  for (const [path, heading] of Object.entries(links)) {
    await page.goto(`./#/${path}`);
    await expect(page.getByRole("heading", { name: heading })).toBeVisible();
    await expect(page.getByRole("link", { name: "See all pools" })).toBeVisible();
  }
});
