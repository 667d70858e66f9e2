import { readFileSync } from "node:fs";
import { address } from "@solana/kit";
import { executeQuote, fetchSnapshot, quoteRemoveLiquidity } from "@uamm/sdk";
import { getProposeChangesInstruction } from "@uamm/sdk/program";
import { holdings, SOL, tokenBalance, USDC } from "./support/chain";
import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { asManager, empowerIssuer, openPool } from "./support/pools";
import { atomsIn, expectNumber, fact, numberAt } from "./support/trader";

/** What one swap takes from a reserve at its target, when its price is 1% too low. */
function staleLoss(reserveValue: number, depth: number, fee: number): number {
  return (reserveValue * depth * (0.01 - fee) ** 2) / 4;
}

/** The dollars that a hostile keeper cost $1,000,000 in a day of SOL's crash, at a depth of 1. */
function documentedHostileDay(): number {
  const page = readFileSync(new URL("../../docs/economics.md", import.meta.url), "utf8");
  const [, cell] = /^\| `--guard-depth 1 --keeper hostile` \| −([\d,.]+) /m.exec(page) ?? [];
  return Number(cell.replaceAll(",", ""));
}

test.describe("a guarded pool", () => {
  test.use({ flags: "--still --guarded" });

  test("trades and is drawn at the guard's price and depth, and says what its keeper can do", async ({
    page,
    trader,
    network,
  }) => {
    const chart = page.getByRole("region", { name: "Price by trade size" });
    const impact = page.locator('dt:text-is("Price impact") + dd > small');
    await trader.field("You pay").fill("100");
    await expect(fact(page, "Priced by")).toContainText("the guard has lapsed");
    await expect(chart).toContainText("its own depth of 1.");
    // The swap is worth 1% of the reserve that it buys from.
    await expectNumber(impact, 1, 0.02);

    await network.command("market SOL 148.5");
    await expect(async () => {
      await network.command("guard 60");
      await expect(chart).toContainText("its guard’s depth of 10.", { timeout: 20_000 });
    }).toPass();
    await expectNumber(impact, 0.1, 0.003);
    await network.command("guard 60");
    const { usdc } = await trader.confirmed("Swap");
    // The keeper quotes 3 bp to each side of the market, for both tokens.
    const fair = (14_850 * 0.9997 * 0.9999) / 1.0003;
    expect(Number(usdc) / 1e6 / (fair / (1 + fair / 15_000_000))).toBeCloseTo(1, 4);

    // More posts than the page asks for transactions must not hide the swap.
    for (let posts = 0; posts < 25; posts++) await network.command("guard 60");
    await page.getByRole("link", { name: "Pool details" }).click();
    await expect(page.getByRole("region", { name: "Recent trades" })).toContainText("100 SOL");
    await network.command("guard 60");
    await expect(page.getByText("Guarded", { exact: true })).toBeVisible();
    await expect(fact(page, "Keeper")).toContainText(String(network.keeper).slice(0, 5));
    for (const word of ["Drift", "Depth", "Basket", "Price impact", "Share"])
      await expect(page.locator(".glossary").getByText(word, { exact: true })).toBeVisible();
    await expect(page.getByText(/\b(TV|TB|TS)\b/)).toHaveCount(0);
  });

  test("says that a token which its keeper has closed waits for the keeper", async ({
    page,
    trader,
    network,
  }) => {
    await trader.field("You pay").fill("1");
    await network.command("market SOL 50");
    await network.command("guard 60");
    await expect(trader.button("The keeper has stopped this trade")).toBeDisabled();
    await expect(page.getByText("when Pyth publishes")).toHaveCount(0);
  });

  test("gives the cost of a stale price and of a dishonest keeper beside Deposit", async ({
    page,
  }) => {
    await page.goto("./#/liquidity");
    const risks = page.getByRole("region", { name: "What can go wrong" }).getByRole("listitem");
    await expect(risks.first()).toContainText("The manager, with no timelock");
    await page.setViewportSize({ width: 375, height: 760 });
    await page.getByRole("button", { name: "Read what can go wrong" }).click();
    await expect(risks.first()).toBeInViewport();
    const percent = (10 * documentedHostileDay()) / 10_000;
    await expect(
      risks.filter({ hasText: `such a keeper cost ${percent}% of the pool` }),
    ).toBeVisible();
    for (const [title, depth] of [
      ["Stale prices.", 1],
      ["The keeper.", 10],
    ] as const) {
      const text = await risks.filter({ has: page.getByText(title, { exact: true }) }).innerText();
      const shown = Number(atomsIn(text.slice(text.indexOf("$")), 1n));
      expect(shown / staleLoss(1_500_000, depth, 0.0001), title).toBeCloseTo(1, 1);
    }
  });
});

test("fixed targets, a ceiling and a proposal that lapses are shown to providers and traders", async ({
  page,
  trader,
  network,
}) => {
  const [sol, usdc] = network.tokens;
  const { pool, manager, run, swap } = await openPool(
    network,
    [
      { ...sol, amount: 10n * SOL, ceilingPpm: 1_500_000 },
      { ...usdc, amount: 1_500n * USDC },
    ],
    { fixedTargets: true },
  );
  await page.goto(`./#/swap/${pool}?pay=8`);
  await expect(trader.button("Too large for this pool")).toBeDisabled();
  const advice = page.getByText(
    "The pool limits how much SOL it holds. The most that it allows now",
  );
  await expectNumber(advice, 5, 0.0001);

  await trader.visit("Liquidity");
  const risks = page.getByRole("region", { name: "What can go wrong" });
  await expect(risks).toContainText("Fixed targets.");
  await expect(risks).toContainText("Ceilings stop SOL at 150% of its target");
  await expect(risks).toContainText("After 24 h of notice");
  const lag = page.getByText("targets are worth only");
  await expect(lag).toHaveCount(0);
  await swap(pool, 1, 0, 1_000n * USDC);
  const left = Number(await tokenBalance(network, pool, sol.mint)) / 1e9;
  await expectNumber(lag, (100 * 3_000) / (2_500 + 150 * left));

  const changes = [
    { __kind: "FixedTargets", fields: [false] },
    { __kind: "Guard", depth: 5, life: 20 },
    { __kind: "Ceiling", asset: 1, ppm: 2_000_000 },
  ] as const;
  await run(getProposeChangesInstruction({ manager, pool, changes: [...changes] }));
  await expect(page.locator(".notice li")).toHaveText([
    "Guard from Off to Depth 5, posts last 20 s",
    "Targets from Fixed to Rise with earnings",
    "USDC: Ceiling from None to 200% of its target",
  ]);
  await inspect(page, "warnings");
  await page.goto(`./#/pools/${pool}`);
  await network.command(`advance ${7 * 86_400}`);
  await expect(page.getByText("can apply these changes at any moment")).toBeVisible();
  await network.command(`advance ${86_401}`);
  await expect(fact(page, "Pending change")).toHaveText("None: the last one lapsed");
  await expect(page.getByText(/can apply these changes|Change pending/)).toHaveCount(0);
});

test("a pool that its providers have left takes no deposit in its own proportions", async ({
  page,
  network,
}) => {
  const { client, manager } = await asManager(network);
  const { shares } = await holdings(network, manager.address);
  const snapshot = await fetchSnapshot(client, address(network.pool));
  await executeQuote(client, quoteRemoveLiquidity(snapshot, { shares }), manager);
  await page.goto("./#/liquidity");
  await expect(page.getByText("This pool is nearly empty")).toBeVisible();
  await expect(page.getByRole("radiogroup", { name: "Way to deposit" })).toHaveText(
    "Any mixOne token",
  );
});

test("a Token-2022 token's transfer fee is named and charged to both curves, and its issuer's powers show", async ({
  page,
  trader,
  network,
}) => {
  const usdc = network.tokens[1];
  const token = { ...usdc, ...(await network.command("token FEE 6 1 200")), symbol: "FEE" };
  const { pool } = await openPool(network, [
    { ...token, amount: 50_000n * USDC },
    { ...usdc, amount: 49_000n * USDC },
  ]);
  const balances = () =>
    Promise.all(
      [trader.wallet.address, pool].map((owner) => tokenBalance(network, owner, token.mint)),
    );

  await page.goto(`./#/swap/${pool}?pay=100`);
  await expect(fact(page, "Issuer’s transfer fee")).toHaveText("2 FEE");
  const cost = await numberAt(fact(page, "Total cost"));
  // At its target and depth 1 this pool is a constant product, so the two curves meet.
  const key = (name: string) => page.locator(".legend li", { hasText: name }).locator("strong");
  const counted = 98 * 0.997;
  const price = (counted * 49_000) / (49_000 + counted) / 100;
  await expectNumber(key("This pool"), price, 2e-6);
  await expectNumber(key("Constant product"), price, 2e-6);
  await trader.button("Swap").click();
  const bought = await trader.confirmed("Swap anyway");
  expect(100 - Number(bought.usdc) / 1e6).toBeCloseTo(cost, 4);
  expect(await balances()).toEqual([99_900n * USDC, 49_098n * USDC]);

  await trader.visit("Liquidity");
  const form = page.getByRole("region", { name: "Liquidity" });
  await expect(form).toContainText("The issuer takes a fee from each transfer of FEE (2%)");
  await expect(form).not.toContainText("no fee");
  await trader.field("FEE amount").fill("1000");
  const fee = await numberAt(fact(form, "Issuer’s transfer fee"));
  await trader.confirmed("Deposit");
  const [wallet, vault] = await balances();
  expect(Number(148_998n * USDC - wallet - vault) / 1e6).toBeCloseTo(fee, 3);
  await expectNumber(fact(page, "Earned by the pool"), -20);

  const risks = page.getByRole("region", { name: "What can go wrong" });
  await expect(risks).not.toContainText("transfer hook");
  await empowerIssuer(network, token.mint);
  await expect(risks).toContainText(/The issuer of FEE.*switch on a transfer hook/);
  await expect(risks).toContainText(/raise the transfer fee to 100%.*a transfer fee of 2%/);
  await inspect(page, "transfer-fee");
});

test("a deposit or a withdrawal that loses 2% to a transfer fee needs a second confirmation", async ({
  page,
  trader,
  network,
}) => {
  const usdc = network.tokens[1];
  const token = { ...usdc, ...(await network.command("token FEE 6 1 500")), symbol: "FEE" };
  const { pool } = await openPool(network, [
    { ...token, amount: 50_000n * USDC },
    { ...usdc, amount: 47_500n * USDC },
  ]);
  await page.goto(`./#/liquidity/${pool}`);
  await trader.field("FEE amount").fill("1000");
  await trader.button("Deposit").click();
  // The issuer takes 50 of the 1,000 FEE and 950 USDC that are sent.
  await expect(page.getByRole("dialog")).toContainText("2.56% less than the fair value");
  await trader.confirmed("Deposit anyway");

  await trader.choose("Withdraw");
  await trader.choose("100%");
  await trader.button("Withdraw").click();
  await expect(page.getByRole("dialog")).toContainText("2.5% less than the fair value");
});
