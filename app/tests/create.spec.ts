import { readFileSync } from "node:fs";
import { createClient, fetchPools } from "@uamm/sdk";
import { parse } from "smol-toml";
import { loadMetaplex, skip } from "../../clients/js/test/metaplex";
import { inTokenAccounts, SOL, tokenBalance, USDC } from "./support/chain";
import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { switchOnHook } from "./support/pools";
import { expectNumber, fact } from "./support/trader";

/** The one pool that a wallet has made, held against an example's file. */
async function poolLike(name: string, rpcUrl: string, creator: string) {
  const example = parse(
    readFileSync(new URL(`../../examples/${name}.toml`, import.meta.url), "utf8"),
  );
  const made = (await fetchPools(createClient(rpcUrl))).filter((pool) => pool.creator === creator);
  const { fee_ppm: feePpm, depth, input_slippage: inputSlippage, timelock, guard } = example;
  expect(made).toMatchObject([
    {
      manager: creator,
      timelock,
      settings: { feePpm, depth, inputSlippage },
      guard: { depth: guard?.["depth"] ?? 0, life: guard?.["life"] ?? 0 },
      assets: Object.values(example.assets).map((asset) => ({
        mint: asset.mint,
        feedId: asset.feed_id,
        priceAccount: asset.price_account,
        ceilingPpm: asset.ceiling_ppm ?? 0,
        floorPpm: asset.floor_ppm,
        rate: asset.rate_feed_id
          ? { feedId: asset.rate_feed_id, maxAge: asset.rate_max_age }
          : null,
        priceSettings: { maxAge: asset.max_age, driftPpm: asset.drift_ppm },
      })),
    },
  ]);
  return made[0];
}

test("a guarded pool's creation is interrupted, and a later visit finishes it", async ({
  page,
  trader,
  network,
}) => {
  const keeper = network.shareMint;
  await trader.visit("Pools");
  await page.getByRole("link", { name: "Create a pool" }).click();
  await page.getByRole("checkbox", { name: "USDT" }).check();
  await expect(page.getByText("These tokens cannot be read on this network")).toBeVisible();
  await page.getByRole("checkbox", { name: "USDT" }).uncheck();
  await page.getByRole("checkbox", { name: "Guard it" }).check();
  await trader.field("The keeper’s address").fill("seed words by mistake");
  await expect(trader.field("The keeper’s address")).toHaveAttribute("aria-invalid", "true");
  expect(page.url()).not.toContain("seed");
  await trader.field("The keeper’s address").fill(keeper);
  await trader.field("SOL amount").fill("5000");
  await expect(trader.button("Not enough SOL")).toBeDisabled();
  await trader.field("SOL amount").fill("20");
  await expect(trader.field("USDC amount")).toHaveValue("3000");
  await inspect(page, "create");

  trader.wallet.onPrompt = async () => {
    if (trader.wallet.signed.length === 1) throw new Error("User rejected the request.");
  };
  await trader.button("Create pool").click();
  await expect(trader.toast).toContainText(/Declined.*Step 2 of 4/);

  trader.wallet.onPrompt = async () => {};
  await page.goto("./#/create");
  await page.reload();
  await page.getByRole("link", { name: "Go back to it" }).click();
  await trader.button("Continue").click();
  await expectNumber(fact(page, "Total value"), 6_000);
  const pool = await poolLike("guarded", network.rpcUrl, trader.wallet.address);
  expect(pool.keeper).toBe(keeper);
  expect(trader.wallet.signed).toHaveLength(4);
  await expect(page).toHaveURL(new RegExp(`#/pools/${pool.address}$`));
  expect(await inTokenAccounts(network, pool.address)).toMatchObject({
    sol: 20n * SOL,
    usdc: 3_000n * USDC,
  });

  await page.goto("./#/create");
  await expect(trader.button("Enter an amount")).toBeVisible();
  await expect(page.getByText("not finished")).toHaveCount(0);
});

test("a creation that is interrupted after its deposit asks for no other", async ({
  page,
  trader,
  network,
}) => {
  test.skip(Boolean(skip), String(skip));
  await loadMetaplex(network);
  await page.goto("./#/create");
  await trader.field("SOL amount").fill("600");
  trader.wallet.onPrompt = async () => {
    const step = await trader.toast.innerText();
    if (step.includes("Name the shares")) throw new Error("User rejected the request.");
  };
  await trader.button("Create pool").click();
  await expect(trader.toast).toContainText(/Declined.*Name the shares/);

  trader.wallet.onPrompt = async () => {};
  await page.reload();
  await expect(page.getByText("The pool is open, and has your deposit")).toBeVisible();
  await expect(trader.field("SOL amount")).toHaveCount(0);
  await inspect(page, "create-last-step");
  const count = trader.wallet.signed.length;
  await trader.button("Continue").click();
  await expectNumber(fact(page, "Total value"), 180_000);
  expect(trader.wallet.signed).toHaveLength(count + 1);
});

test("the earning preset makes the example's pool, and too many rates are refused by name", async ({
  page,
  trader,
  network,
}) => {
  for (const [tokens, fee] of [
    ["USDC-JitoSOL", "0.05%"],
    ["SOL-syrupUSDC", "0.02%"],
  ]) {
    await page.goto(`./#/create?tokens=${tokens}&guard=on`);
    await expect(fact(page, "Fee")).toHaveText(fee);
  }
  await page.goto("./#/create?tokens=SOL-JitoSOL-JupSOL-syrupUSDC-PST");
  await expect(page.getByText("at most 8 tokens and rates together")).toBeVisible();
  await trader.choose("Earning");
  await trader.field("USDC amount").fill("1150");
  await expect(trader.field("syrupUSDC amount")).toHaveValue("1000");
  await trader.button("Create pool").click();
  await expectNumber(fact(page, "Total value"), 2_300);
  await poolLike("earning", network.rpcUrl, trader.wallet.address);
});

test("a creator whose token cannot move is told nothing of withdrawals", async ({
  page,
  trader,
  network,
}) => {
  const { mint } = await network.command("token USDT");
  await switchOnHook(network, String(mint));
  await page.goto("./#/create?tokens=USDC-USDT");
  await trader.field("USDC amount").fill("100");
  await expect(trader.button("A token cannot move")).toBeDisabled();
  await expect(page.getByRole("region", { name: "Create a pool" })).not.toContainText("withdraw");
});

test.describe("a wallet that can only sign and send", () => {
  test.use({ walletKind: { sendsItself: true } });

  test("may still send a step that was cancelled, which is warned of", async ({ page, trader }) => {
    await page.goto("./#/create");
    await trader.field("SOL amount").fill("1");
    trader.wallet.onPrompt = () => trader.button("Cancel").click();
    await trader.button("Create pool").click();
    await expect.poll(() => trader.wallet.signed).toHaveLength(1);
    await expect(trader.toast).toContainText("look at its activity before you try again");

    trader.wallet.onPrompt = async () => {};
    await trader.button("Dismiss").click();
    await trader.button("Continue").click();
    await expectNumber(fact(page, "Total value"), 300);
  });

  test("creates a pool of stablecoins, which takes the same number of each", async ({
    page,
    trader,
    network,
  }) => {
    await network.command("token USDT");
    await page.goto("./#/create?tokens=USDC-USDT");
    await trader.field("USDC amount").fill("5000");
    await trader.button("Create pool").click();
    await page.getByRole("link", { name: "Deposit or withdraw" }).click();
    const pool = await poolLike("stable", network.rpcUrl, trader.wallet.address);

    await network.command("price USDT 0.98");
    await expectNumber(fact(page, "Total value"), 9_900);
    await trader.choose("By value");
    await trader.choose("Same number of each");
    await trader.field("Value to deposit").fill("990");
    await trader.confirmed("Deposit");
    for (const { mint } of pool.assets)
      expect(await tokenBalance(network, pool.address, mint)).toBe(5_500n * USDC);
  });
});
