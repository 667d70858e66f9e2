import { BTC, change, holdings, SOL, USDC } from "./support/chain";
import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { atomsIn, fact } from "./support/trader";

test("swaps both ways move what was quoted, and a double click sends once", async ({
  page,
  trader,
  network,
}) => {
  const poolBefore = await holdings(network, network.pool);
  await expect(fact(page, "Fair price")).toHaveText("1 SOL = 150 USDC");
  await expect(fact(page, "Price age")).toHaveText(/^\d+ s$/);

  await trader.field("You pay").fill("1,5");
  await expect(trader.field("You receive")).toHaveValue(/^224\./);
  const bought = atomsIn(await trader.field("You receive").inputValue(), USDC);
  const shown = async (label: string) => atomsIn(await fact(page, label).innerText(), USDC);
  const parts = await Promise.all(["Spread", "Price impact", "Pool’s fee"].map(shown));
  expect(bought + parts.reduce((a, b) => a + b)).toBe(225n * USDC);
  expect(await shown("Total cost")).toBe(225n * USDC - bought);
  await expect(fact(page, "Your price")).toHaveText(
    `1 SOL = ${Number((Number(bought) / 1.5e6).toPrecision(6))} USDC`,
  );
  expect(await shown("Least received")).toBe((bought * 995n) / 1000n);
  await expect(page.getByRole("img", { name: "Your trade: 1.5 SOL" })).toBeVisible();
  expect(await trader.confirmed(() => trader.button("Swap").dblclick())).toEqual({
    sol: (-3n * SOL) / 2n,
    usdc: bought,
    btc: 0n,
    shares: 0n,
  });
  await expect(trader.field("You pay")).toHaveValue("");

  await trader.button("Switch the two tokens").click();
  await trader.field("You receive").fill("2");
  await expect(trader.field("You pay")).toHaveValue(/^300\./);
  const paid = atomsIn(await trader.field("You pay").inputValue(), USDC);
  expect(await shown("Most paid")).toBe((paid * 1005n) / 1000n);
  expect(await trader.confirmed("Swap")).toEqual({
    sol: 2n * SOL,
    usdc: -paid,
    btc: 0n,
    shares: 0n,
  });

  expect(trader.wallet.signed).toHaveLength(2);
  expect(change(poolBefore, await holdings(network, network.pool))).toMatchObject({
    sol: -SOL / 2n,
    usdc: paid - bought,
  });

  await page.getByRole("link", { name: "Pool details" }).click();
  const trades = page.getByRole("region", { name: "Recent trades" }).getByRole("row");
  await expect(trades.nth(1)).toContainText("2 SOL");
  await expect(trades.nth(2)).toContainText("1.5 SOL");
});

test("Max leaves SOL for fees, and a large price impact is sent only after a second yes", async ({
  page,
  trader,
}) => {
  await trader.field("You pay").fill("1,000");
  await expect(page.getByRole("alert")).toContainText("ambiguous");
  await expect(trader.button("Check the amount")).toBeDisabled();
  await trader.field("You pay").fill("1,000.50");
  await expect(trader.button("Not enough SOL")).toBeDisabled();

  await trader.button("Max: You pay").click();
  await expect(trader.field("You pay")).toHaveValue("999.99");
  await trader.button("Swap").dblclick();
  await expect(page.getByRole("dialog")).toContainText("less than the fair value");
  await inspect(page, "large");
  await trader.button("Go back").click();
  expect(trader.wallet.signed).toEqual([]);

  await trader.button("Swap").click();
  const moved = await trader.confirmed("Swap anyway");
  expect(moved.sol).toBe(-999_990_000_000n);
  // At its target the pool pays as x·y = k does, on what the spread and the fee leave.
  const fair = 999.99 * 150 * (1 - 0.00044) * (1 - 0.0005);
  expect(Number(moved.usdc / USDC) / ((fair * 1_500_000) / (1_500_000 + fair))).toBeCloseTo(1, 3);
});

test("the test wallet connects, draws from the faucet and swaps by keyboard alone", async ({
  page,
  network,
}) => {
  const tabTo = async (target) => {
    await expect(target).toBeVisible();
    for (let presses = 0; presses < 60; presses++) {
      if (await target.evaluate((element) => element === document.activeElement)) return;
      await page.keyboard.press("Tab");
    }
    throw new Error(`Tab never reached ${target}`);
  };
  const press = async (name: string) => {
    await tabTo(page.getByRole("button", { name }).first());
    await page.keyboard.press("Enter");
  };
  await page.goto("./");
  await press("Connect wallet");
  await press("Test wallet");
  await press("Get test tokens");
  await expect(page.getByText("Balance 100", { exact: true })).toBeVisible();
  await press("Token to receive");
  await tabTo(page.getByRole("dialog").getByRole("button", { name: "BTC" }));
  await page.keyboard.press("Enter");
  await expect(page.getByRole("button", { name: "Token to receive" })).toBeFocused();
  await tabTo(page.getByRole("textbox", { name: "You pay" }));
  await page.keyboard.type("10");
  const bought = atomsIn(
    await page.getByRole("textbox", { name: "You receive" }).inputValue(),
    BTC,
  );
  await page.keyboard.press("Enter");
  await expect(page.getByRole("textbox", { name: "You pay" })).toHaveValue("");

  await page.reload();
  await press("Wallet: ");
  const owner = await page.getByRole("dialog").locator("code").innerText();
  expect((await holdings(network, owner)).btc).toBe(BTC / 4n + bought);
});
