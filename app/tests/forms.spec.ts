import { BTC } from "./support/chain";
import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { expectNumber } from "./support/trader";

test("Back, a reload and a shared link keep the pair and the amount", async ({
  page,
  context,
  trader,
  network,
}) => {
  await trader.pickToken("Token to pay", "BTC");
  await trader.field("You receive").fill("1,234.5");
  const expectKept = async (tab = page) => {
    await expect(tab.getByRole("button", { name: "Token to pay" })).toContainText("cbBTC");
    await expect(tab.getByRole("textbox", { name: "You receive" })).toHaveValue("1,234.5");
    await expect(tab.getByRole("textbox", { name: "You pay" })).toHaveValue(/^0\.0123/);
  };
  const link = page.url();
  await trader.visit("Liquidity");
  await trader.choose("Any mix");
  await trader.field("USDC amount").fill("77");
  await page.reload();
  await expect(trader.field("USDC amount")).toHaveValue("77");
  await page.goBack();
  await expectKept();
  await page.reload();
  await expectKept();
  const other = await context.newPage();
  await other.goto(link);
  await expectKept(other);
  await other.close();

  // An amount must not pass to a token that the link did not mean.
  await page.goto(`./#/swap/${network.pool}?sell=BONK&buy=usdc&pay=500`);
  await expect(page.getByText("This pool does not have the link’s pair")).toBeVisible();
  await expect(trader.field("You pay")).toHaveValue("");
});

test("too large an amount is told the most, and a very wide limit is warned of", async ({
  page,
  trader,
}) => {
  await trader.pickToken("Token to receive", "BTC");
  await trader.field("You receive").fill("20");
  const advice = page.getByText("The most that it allows now is");
  await expectNumber(advice, 15, 0.001);
  await trader.field("You receive").fill(/[\d.]+(?= cbBTC)/.exec(await advice.innerText())[0]);
  await expect(trader.button("Not enough SOL")).toBeVisible();

  await trader.field("You receive").fill("0.01");
  const limit = page.getByRole("button", { name: "Slippage limit" });
  for (const [typed, shown] of [
    ["5bp", "0.05%"],
    ["0.07%", "0.07%"],
    ["0,3", "0.3%"],
  ]) {
    await trader.setLimit(typed);
    await expect(limit).toHaveText(`Slippage limit: ${shown}`);
  }
  for (const [typed, why] of [
    ["0.5bp", "whole number of basis points"],
    ["2001bp", "at most 20%"],
  ]) {
    await limit.click();
    await trader.field("Limit, in % or bp").fill(typed);
    await expect(page.getByRole("alert")).toContainText(why);
    await expect(trader.button("Save")).toBeDisabled();
    await page.keyboard.press("Escape");
  }
  await expect(limit).toHaveText("Slippage limit: 0.3%");
  await trader.setLimit("15");
  await page.reload();
  await expect(page.getByText("Your slippage limit of 15% is very wide")).toBeVisible();
  await trader.button("Use 0.5%").click();
  await expect(page.getByText("very wide")).toHaveCount(0);
  expect((await trader.confirmed("Swap")).btc).toBe(BTC / 100n);
});

test("on a phone, Confirmed leaves the next trade's button clear, and goes by itself", async ({
  page,
  trader,
}) => {
  await page.setViewportSize({ width: 375, height: 760 });
  await page.clock.install();
  await trader.field("You pay").fill("1");
  // The pointer rests on the toast, which keeps it on show.
  trader.wallet.onPrompt = () => trader.toast.hover();
  await trader.button("Swap").click();
  await expect(trader.toast).toContainText("Confirmed");
  await page.clock.fastForward(20_000);
  await trader.button("Dismiss").focus();
  const button = page.locator("form > button");
  await button.evaluate((element) => element.scrollIntoView({ block: "end" }));
  const [toast, next] = await Promise.all([trader.toast.boundingBox(), button.boundingBox()]);
  expect(toast.y + toast.height).toBeLessThan(next.y);
  await inspect(page, "confirmed");

  await trader.field("You pay").click();
  await page.clock.fastForward(8_000);
  await expect(trader.toast).toBeEmpty();
});
