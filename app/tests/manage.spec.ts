import { readFileSync } from "node:fs";
import { address, generateKeyPairSigner } from "@solana/kit";
import {
  createPool,
  executeInstructions,
  executeQuote,
  fetchHistory,
  fetchPool,
  fetchPools,
  fetchSnapshot,
  formatAmount,
  quoteAddProportional,
} from "@uamm/sdk";
import { getProposeManagerInstruction } from "@uamm/sdk/program";
import { parse } from "smol-toml";
import { loadMetaplex, skip } from "../../clients/js/test/metaplex";
import { readSigner, SOL, USDC } from "./support/chain";
import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { asManager, openPool, SETTINGS } from "./support/pools";
import { expectNumber, fact } from "./support/trader";

const NOBODY = "11111111111111111111111111111111";

test("a new wallet makes a guarded pool, names a keeper, changes a fee and a floor, collects fees and hands it on", async ({
  page,
  trader,
  network,
}) => {
  const { client, manager: heir, swap } = await asManager(network);
  const { address: keeper } = await generateKeyPairSigner();
  const keeperField = trader.field("The keeper’s address");
  const refusesBadKeepers = async (button: string) => {
    for (const [text, why] of [
      [trader.wallet.address, "manager’s own wallet"],
      [NOBODY, "zero address"],
    ]) {
      await keeperField.fill(text);
      await expect(page.getByRole("alert")).toContainText(why);
      await expect(page.getByRole("button", { name: button, disabled: false })).toHaveCount(0);
    }
  };
  await page.goto("./#/create?guard=on&amount=100");
  await refusesBadKeepers("Create pool");
  await keeperField.fill("");
  await trader.button("Create pool").click();
  const steps = page.locator(".notice", { hasText: "Next steps for your pool" });
  await expect(steps).toContainText(/Name a keeper.*Record the first entry/);
  const [made] = (await fetchPools(client)).filter(({ creator }) => creator === network.wallet);
  const read = () => fetchPool(client, made.address);
  await inspect(page, "next-steps");

  await steps.getByRole("link", { name: "Manage it" }).click();
  await refusesBadKeepers("Name the keeper");
  await keeperField.fill(keeper);
  await trader.confirmed("Name the keeper");
  await trader.confirmed("Record the history");
  await expect(page.getByText("next entry is due in")).toBeVisible();
  expect(await fetchHistory(client, made)).toHaveLength(1);

  // Half the basket halves the floors, as a trade can keep the targets from rising again.
  for (const { symbol, target, decimals } of made.assets) {
    await trader.field(`${symbol}: Target`).fill(formatAmount(target / 2n, decimals));
  }
  const preview = page.getByRole("region", { name: "Preview" });
  await expect(fact(preview, "Part at risk")).toHaveText(/^From 10% to 55(\.01)?%$/);
  await expect(preview).toContainText("SOL: Target from 100 SOL to 50 SOL");
  await trader.button("Undo edits").click();

  await trader.field("Fee (%)").fill("6");
  await expect(page.getByRole("alert")).toHaveText("It must be from 0% to 5%.");
  await expect(trader.button("Propose")).toBeDisabled();
  await trader.field("Fee (%)").fill("0.001bp");
  await expect(page.getByRole("alert")).toContainText("finer than a millionth");
  await trader.field("Fee (%)").fill("5bp");
  await expect(preview).toContainText("Fee from 0.01% to 0.05%");
  await trader.field("Fee (%)").fill("0,25");
  for (const [account, why] of [
    [made.assets[1].priceAccount, `expected ${made.assets[0].feedId}`],
    [keeper, `found ${NOBODY}`],
  ]) {
    await trader.field("SOL: Price account").fill(account);
    await expect(page.getByRole("alert")).toContainText(why);
    await expect(trader.button("Propose")).toBeDisabled();
  }
  await trader.field("SOL: Price account").fill(made.assets[0].priceAccount);
  await trader.field("Manager’s part of the fee (%)").fill("20%");
  await trader.field("USDC: Floor (%)").fill("80");
  await trader.field("SOL: Oldest price (s)").fill("20");
  await expect(preview).toContainText("SOL/USD can go");
  await trader.field("SOL: Oldest price (s)").fill(String(made.assets[0].priceSettings.maxAge));
  await expect(preview.getByRole("listitem")).toHaveText([
    "Fee from 0.01% to 0.25%",
    "Manager’s part of the fee from 0% to 20%",
    "USDC: Floor from 90% of its target to 80% of its target",
  ]);
  await expect(fact(preview, "Part at risk")).toHaveText("From 10% to 15%");
  await inspect(page, "manage");
  await trader.confirmed("Propose");
  await expect(trader.button("Cancel the proposal")).toBeVisible();
  await expect(trader.button("Apply the proposal")).toHaveCount(0);
  await network.command(`advance ${made.timelock}`);
  await trader.confirmed("Apply the proposal");
  expect(await read()).toMatchObject({
    keeper,
    settings: { feePpm: 2_500, managerSharePpm: 200_000 },
    assets: [{ floorPpm: 900_000 }, { floorPpm: 800_000 }],
  });

  await swap(made.address, 1, 0, 1_000n * USDC);
  expect((await trader.confirmed("Collect USDC")).usdc).toBe(USDC / 2n);

  await trader.field("Depth").fill("2");
  await trader.confirmed("Propose");
  await trader.field("The new manager’s address").fill(heir.address);
  await trader.confirmed("Offer the pool");
  await expect(fact(page, "Offered to")).toHaveText(heir.address);
  const other = await trader.another(network.managerKeypairPath, `pools/${made.address}`);
  await other.page.getByRole("link", { name: "See what you would take over" }).click();
  const offer = other.page.getByRole("region", { name: "The offer" });
  await expect(offer).toContainText(`old manager’s keeper${keeper}`);
  await inspect(other.page, "offer");
  await offer.getByRole("checkbox", { name: "Keep this keeper" }).check();
  await other.confirmed("Accept the pool");
  expect(await read()).toMatchObject({ manager: heir.address, pendingManager: null, keeper });
  await expect(page.getByText("Only its manager can change this pool")).toBeVisible();

  // The inherited proposal is the heir's alone to apply.
  await network.command(`advance ${made.timelock}`);
  await expect(page.getByText("The manager can apply these changes at any moment")).toBeVisible();
  await expect(trader.button("Apply the proposal")).toHaveCount(0);
  await other.confirmed("Apply the proposal");
  expect((await read()).settings.depth).toBe(2);
  await other.page.context().close();

  await page.getByRole("link", { name: "The pool’s page" }).click();
  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "Download the keeper’s file" }).click();
  expect(parse(readFileSync(await (await download).path(), "utf8"))).toEqual({
    keypair: "keeper.json",
    rpc: [network.rpcUrl],
    daily_budget_sol: 1,
    exchanges: { binance: true, coinbase: true, kraken: true, bybit: true },
    pools: [{ address: made.address }],
  });
});

test("a pool that is taken over loses its keeper, and can be paused, given a basket and a table", async ({
  page,
  trader,
  network,
}) => {
  const [sol, usdc] = network.tokens;
  const { pool, client, manager, swap } = await openPool(
    network,
    [
      { ...sol, amount: 10n * SOL, floorPpm: 500_000 },
      { ...usdc, amount: 1_500n * USDC, floorPpm: 500_000 },
    ],
    { timelock: 0, guard: { depth: 10, life: 10, keeper: address(network.shareMint) } },
  );
  const read = () => fetchPool(client, pool);
  await swap(pool, 0, 1, SOL);
  const offer = getProposeManagerInstruction({ manager, pool, newManager: trader.wallet.address });
  await executeInstructions(client, [offer], manager);
  await page.goto(`./#/manage/${pool}`);
  await trader.confirmed("Accept the pool");
  await trader.confirmed("Pause deposits");
  await expect(trader.button("Resume deposits")).toBeVisible();
  await trader.confirmed("Pause swaps");
  await expect(trader.button("Resume swaps")).toBeVisible();
  await trader.confirmed("Resume deposits");
  expect(await read()).toMatchObject({ keeper: null, swapsPaused: true, depositsPaused: false });

  await page.getByRole("checkbox", { name: "Fixed targets" }).check();
  await trader.confirmed("Propose");
  await trader.confirmed("Cancel the proposal");
  await trader.button("Use today’s reserves as targets").click();
  // A trader can reach SOL's old floor of $750 and USDC's new one of $682, in a pool of $3,014.
  await expect(fact(page, "Part at risk")).toHaveText(/^From 50\.2\d% to 52\.49%$/);
  // A deposit before the proposal is sent must not halve the targets that were typed.
  const doubling = quoteAddProportional(await fetchSnapshot(client, pool), {
    shares: 3_000n * USDC,
  });
  await executeQuote(client, doubling, manager);
  await expect(page.getByText("SOL: Target from 20 SOL to 22 SOL")).toBeVisible();
  await trader.confirmed("Propose");
  await trader.confirmed("Apply the proposal");
  const { assets, fixedTargets } = await read();
  expect([fixedTargets, ...assets.map(({ target }) => target)]).toEqual([
    false,
    22n * SOL,
    assets[1].reserve,
  ]);

  await expect(trader.button("Name the shares")).toHaveCount(0);
  await trader.button("Make a lookup table").click();
  await expect(trader.button("Replace the lookup table")).toBeVisible();
});

test("where Metaplex exists, anyone can name a pool's shares, once", async ({
  page,
  trader,
  network,
}) => {
  test.skip(Boolean(skip), String(skip));
  await loadMetaplex(network);
  await page.goto(`./#/manage/${network.pool}`);
  await trader.confirmed("Name the shares");
  await expect(trader.button("Name the shares")).toHaveCount(0);
});

test("a half-made pool is finished from its page, with no memory of it in the browser", async ({
  page,
  trader,
  network,
}) => {
  const { client } = await asManager(network);
  const priceSettings = {
    maxAge: 99,
    maxConfidencePpm: 9_000,
    confidenceMultiplePpm: 0,
    driftPpm: 7,
  };
  const assets = network.tokens.map((token) => ({ ...token, priceSettings, amount: 1_000_000n }));
  const wanted = { index: 5, timelock: 7_200, settings: SETTINGS, assets };
  const onStep = ({ index }) => expect(index).toBe(0);
  await expect(
    createPool(client, wanted as never, await readSigner(network.keypairPath), { onStep }),
  ).rejects.toThrow();
  const own = async () => (await fetchPools(client)).filter((it) => it.creator === network.wallet);
  const [half] = await own();

  await page.goto(`./#/pools/${half.address}`);
  await page.getByRole("link", { name: "finish it" }).click();
  await expect(page.getByRole("checkbox", { name: "SOL", exact: true })).toBeDisabled();
  await page.getByRole("checkbox", { name: "USDC", exact: true }).check();
  await trader.field("SOL amount").fill("2");
  await inspect(page, "finish");
  await trader.button("Continue").click();
  await expectNumber(fact(page, "Total value"), 600);
  expect(await own()).toMatchObject([
    {
      address: half.address,
      timelock: 7_200,
      assets: [{ priceSettings, floorPpm: 900_000 }, { reserve: 300n * USDC }],
    },
  ]);
});
