import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { inspect } from "./support/inspect";
import { APP_ROOT, expect, test } from "./support/fixtures";
import { fact } from "./support/trader";

test("the first page loads at most 250 KB of gzipped JavaScript", async ({ page }) => {
  const scripts: string[] = [];
  page.on(
    "request",
    (request) =>
      request.resourceType() === "script" && scripts.push(new URL(request.url()).pathname),
  );
  await page.goto("./");
  await page.getByRole("banner").getByRole("button", { name: "Connect wallet" }).click();
  await expect(page.getByRole("button", { name: "Test wallet" })).toBeVisible();
  await expect(fact(page, "Fair price")).toBeVisible();

  const bytes = scripts.reduce(
    (sum, path) => sum + gzipSync(readFileSync(join(APP_ROOT, "dist", path))).length,
    0,
  );
  console.log(`First page: ${bytes} bytes of gzipped JavaScript in ${scripts.length} files`);
  expect(scripts.length).toBeGreaterThan(0);
  expect(bytes).toBeLessThanOrEqual(250_000);
  await inspect(page, "wallets");
});

test("every page passes axe and fits its screen, wide and narrow, light and dark", async ({
  page,
  trader,
}) => {
  await trader.field("You pay").fill("25");
  await trader.button("Swap").click();
  await expect(trader.toast).toContainText("Confirmed");
  await inspect(page, "confirmed");
  await trader.button("Dismiss").click();
  await trader.field("You pay").fill("12.5");
  await inspect(page, "swap");

  await trader.visit("Liquidity");
  await trader.field("USDC amount").fill("2500");
  await trader.confirmed("Deposit");
  await trader.field("SOL amount").fill("10");
  await expect(fact(page, "Against holding")).toBeVisible();
  await inspect(page, "deposit");
  await trader.choose("Withdraw");
  await trader.choose("One token");
  await trader.choose("50%");
  await inspect(page, "withdraw");

  await page.goto(`./#/pools/${trader.network.pool}`);
  await trader.field("Amount to mark").fill("400");
  await expect(page.getByRole("cell", { name: "25 SOL" })).toBeVisible();
  await inspect(page, "pool");
});
