import { fetchPool } from "@uamm/sdk";
import { loadMetaplex, skip } from "../../clients/js/test/metaplex";
import { feeOf, SOL, tokenBalance, USDC } from "./support/chain";
import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { asManager, createMint, freeze, give, openPool, setLamports } from "./support/pools";
import { atomsIn, expectNumber, fact, type Trader } from "./support/trader";

const RENT = "Rent of new accounts";

/** A pool of SOL and of tokens worth a dollar, for which the trader has no account. */
async function poolOfNewTokens({ network }: Trader, count: number) {
  const { manager } = await asManager(network);
  const [sol, usdc] = network.tokens;
  const mints = await Promise.all(Array.from({ length: count }, () => createMint(network)));
  const amount = 15_000n * USDC;
  for (const mint of mints) await give(network, manager.address, mint, amount);
  const others = mints.map((mint, index) => ({ ...usdc, mint, symbol: `T${index}`, amount }));
  return { mints, ...(await openPool(network, [{ ...sol, amount: 100n * SOL }, ...others])) };
}

test("a swap and a deposit show their rent, and check it and their limit against the balance", async ({
  page,
  trader,
  network,
}) => {
  const owner = trader.wallet.address;
  const { pool, mints } = await poolOfNewTokens(trader, 2);
  await give(network, owner, mints[0], 100n * USDC);
  await page.goto(`./#/swap/${pool}?sell=T0&buy=T1&receive=98.8`);
  await expect(trader.field("You pay")).toHaveValue(/^99\.7/);
  await expect.soft(trader.button("Not enough T0")).toBeDisabled();
  await expect.soft(page.getByText(/up to 100\.2\d* T0 at your slippage limit/)).toBeVisible();

  // This pays the fee, and the rent, but leaves the wallet under its own.
  await setLamports(network, owner, 2_500_000n);
  await page.goto(`./#/swap/${pool}?sell=T0&buy=T1&pay=10`);
  await page.reload();
  await expect.soft(trader.button("Not enough SOL")).toBeDisabled();
  await expect.soft(fact(page, RENT)).toBeVisible();
  await inspect(page, "rent");
  await setLamports(network, owner, 3_000_000n);
  for (const verb of ["Swap", "Deposit"]) {
    await page.reload();
    await expect(trader.button(verb)).toBeEnabled();
    const rent = atomsIn(await fact(page, RENT).innerText(), SOL);
    expect((await trader.confirmed(verb)).sol).toBe(-rent);
    await setLamports(network, owner, 3_000_000n);
    await page.goto(`./#/liquidity/${pool}?way=deposit-one&token=T0&amount=10`);
  }
  await expect(fact(page, "Value deposited")).toBeVisible();
  await expect(fact(page, RENT)).toHaveCount(0);
});

test("Max leaves enough SOL to withdraw with", async ({ page, trader, network }) => {
  const { pool, mints } = await poolOfNewTokens(trader, 5);
  await setLamports(network, trader.wallet.address, SOL);
  await page.goto(`./#/liquidity/${pool}?way=deposit-one`);
  await expect(page.getByText("Balance 1", { exact: true })).toBeVisible();
  await trader.button("Max: Amount to deposit").click();
  await trader.confirmed("Deposit");
  await trader.choose("Withdraw");
  await trader.choose("100%");
  await trader.confirmed("Withdraw");
  expect(await tokenBalance(network, trader.wallet.address, mints[4])).toBeGreaterThan(24n * USDC);
});

for (const naming of ["with Metaplex", "without Metaplex"]) {
  test(`a creation ${naming} shows what it costs, and does not start with less`, async ({
    page,
    trader,
    network,
  }) => {
    if (naming === "with Metaplex") {
      test.skip(Boolean(skip), String(skip));
      await loadMetaplex(network);
    }
    await setLamports(network, trader.wallet.address, SOL + SOL / 50n);
    await page.goto("./#/create?amount=1");
    await expect.soft(trader.button("Not enough SOL")).toBeDisabled();
    const rent = atomsIn(await fact(page, RENT).innerText(), SOL);

    await trader.field("SOL amount").fill("0.95");
    const before = await trader.holdings();
    await trader.button("Create pool").click();
    await trader.toastShowed("Confirmed", "you are its manager");
    let spent = before.sol - (await trader.holdings()).sol - (95n * SOL) / 100n;
    for (const signature of trader.wallet.signed) spent -= await feeOf(network, signature);
    expect(spent).toBe(rent);
  });
}

test("giving up a frozen token is shown as a cost, and needs a second yes however small", async ({
  page,
  trader,
  network,
}) => {
  const [sol, usdc] = network.tokens;
  const { pool, client } = await openPool(network, [
    { ...sol, amount: 66n * SOL },
    { ...usdc, amount: 100n * USDC },
  ]);
  await page.goto(`./#/liquidity/${pool}?token=USDC&amount=10`);
  await trader.confirmed("Deposit");
  await freeze(network, (await fetchPool(client, pool)).assets[1].vault);
  await trader.choose("Withdraw");
  await trader.choose("100%");
  await page.getByRole("checkbox", { name: "Give up" }).check();
  await expect.soft(fact(page, "Cost against pro rata")).toHaveText("$10.00");
  await trader.button("Withdraw").click();
  await expect(page.getByRole("dialog")).toContainText(/gives up (10|9\.999\d*) USDC for good/);
  await inspect(page, "forgo");
  expect(trader.wallet.signed).toHaveLength(1);
  expect(await trader.confirmed("Withdraw anyway")).toMatchObject({ usdc: 0n });
});

test.describe("with the market at 160 and Pyth at 150", () => {
  test.use({ flags: "--still --guarded" });

  test("a seller is told what they lose to the market, and a buyer that it is the spread", async ({
    page,
    trader,
    network,
  }) => {
    const dialog = page.getByRole("dialog");
    const open = async (path: string) => {
      await network.command("guard 60");
      await page.goto(`./#/${path.replace("?", `/${network.pool}?`)}`);
    };
    await network.command("market SOL 160");
    await open("swap?sell=USDC&buy=SOL&pay=160");
    await expect(trader.field("You receive")).toHaveValue(/^0\.999/);
    await trader.button("Swap").click();
    await expect.soft(dialog).toContainText("Most of that is the spread");
    expect.soft(await dialog.innerText()).not.toContain("smaller amount usually");
    await trader.button("Go back").click();

    // The keeper bids 3 bp under the market.
    await open("swap?sell=SOL&buy=USDC&pay=1");
    await expect(trader.field("You receive")).toHaveValue(/^149\.9/);
    const received = Number(await trader.field("You receive").inputValue());
    await expectNumber(fact(page, "Total cost"), 160 * 0.9997 - received);
    await expect(fact(page, "Keeper’s price")).toHaveText("1 SOL = 159.952 USDC");
    await inspect(page, "lag");
    await trader.button("Swap").click();
    await expect(dialog).toContainText(/6\.2\d% less than.*Pyth’s price is behind/);
    await trader.button("Go back").click();

    // About two thirds of such a deposit are sold for the other two tokens.
    await open("liquidity?way=deposit-one&token=SOL&amount=1");
    const share = 150 / 4_500_000;
    const lost = 159.952 - share * (3_000_000 + 10_000 * 159.952);
    await expectNumber(fact(page, "Cost against proportional"), lost, 0.2);
    await trader.button("Deposit").click();
    await expect(dialog).toContainText("Pyth’s price is behind");
  });
});
