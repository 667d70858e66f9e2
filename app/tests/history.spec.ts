import { address } from "@solana/kit";
import { fetchPool } from "@uamm/sdk";
import { getApplySettingsInstruction, getProposeSettingsInstruction } from "@uamm/sdk/program";
import { change, inTokenAccounts, SOL, USDC, worth } from "./support/chain";
import { expect, test } from "./support/fixtures";
import { asManager } from "./support/pools";
import { expectNumber, fact, numberAt } from "./support/trader";

test.use({ flags: "--still --guarded" });

const HOUR = 3_600;
const FEE = 0.0001;

test("a pool's volume, fees and return are what moved through its vaults", async ({
  page,
  network,
}) => {
  const { swap, collectFees } = await asManager(network);
  const vaults = () => inTokenAccounts(network, network.pool);
  const opening = await vaults();
  /** Makes a swap, and gives what reached the pool in dollars. */
  const sell = async (from: number, to: number, amount: bigint, solPrice: number) => {
    const before = await vaults();
    await swap(network.pool, from, to, amount);
    const moved = Object.entries(change(before, await vaults()));
    const inward = moved.map(([key, atoms]) => [key, atoms > 0n ? atoms : 0n]);
    return worth(Object.fromEntries(inward), solPrice);
  };
  const recordAfter = async (hours: number) => {
    await network.command(`advance ${hours * HOUR}`);
    await network.command("record");
  };
  const yearly = "Yearly against holding";

  await page.goto(`./#/pools/${network.pool}`);
  await expect(fact(page, "Volume, 24 h")).toHaveText("No record");
  await expect(page.getByText("There is no chart until")).toBeVisible();

  await network.command("record");
  const early = (await sell(0, 1, 400n * SOL, 150)) + (await sell(1, 2, 30_000n * USDC, 150));
  await recordAfter(5);
  await page.reload();
  const shortVolume = page.locator("dt", { hasText: /^Volume, 5[.\d]* h$/ }).locator("+ dd > span");
  await expectNumber(shortVolume, early);
  await expect(fact(page, yearly)).toHaveText("Too early");

  // The last day starts in these quiet hours, so it holds exactly the swaps that follow.
  await recordAfter(12);
  await network.command("price SOL 120");
  await network.command("guard 60");
  const late = (await sell(0, 2, 300n * SOL, 120)) + (await sell(1, 0, 9_000n * USDC, 120));
  await collectFees(0, 1);
  await recordAfter(18);
  const value = worth(await vaults(), 120);
  const gain = value - worth(opening, 120);
  const percent = (100 * gain) / worth(opening, 120);
  // The pool bought SOL before it fell, so a return that counted only fees would have the wrong sign.
  expect(percent).toBeLessThan(-0.1);

  for (const path of [`pools/${network.pool}`, "pools"]) {
    await page.goto(`./#/${path}`);
    await page.reload();
    await expectNumber(fact(page, "Total value"), value);
    await expectNumber(fact(page, "Volume, 24 h"), late);
    await expectNumber(fact(page, "Fees, 24 h"), late * FEE);
    // The test's own minutes lengthen the period a little.
    const expected = (percent * 365 * 24) / 35;
    await expectNumber(fact(page, yearly), expected, -expected / 400);
    const period = page.getByText(/% in 35[.\d]* h/);
    await expectNumber(period, percent, 0.0006);
    await expect(page.getByText("Guard lapsed")).toBeVisible();
    await expect(page.getByText("Made-up history")).toHaveCount(0);
  }

  await page.getByRole("link", { name: "SOL / USDC" }).click();
  await expectNumber(fact(page, "Worth of the basket"), worth(opening, 120));
  const key = (name: string) =>
    page.locator(".legend li", { hasText: name }).first().locator("strong");
  await expectNumber(key("A share against holding"), percent, 0.0006);
  const shares = await numberAt(fact(page, "All shares"));
  await expectNumber(key("A share"), value / shares, 1e-6);
  await expectNumber(key("Holding its tokens"), worth(opening, 120) / shares, 1e-6);
  await page
    .locator(".plot.short")
    .first()
    .hover({ position: { x: 1, y: 50 } });
  await expectNumber(key("A share"), worth(opening) / shares, 1e-6);
});

test("a change of basket shows as no gain", async ({ page, network }) => {
  const { client, manager, run } = await asManager(network);
  const {
    address: pool,
    settings,
    assets,
    supply,
  } = await fetchPool(client, address(network.pool));
  await network.command("record");
  const amounts = assets.map(({ reserve }, index) => (index === 0 ? reserve / 2n : reserve));
  const proposal = { settings, assets: [...assets], basket: { amounts, shares: supply } };
  await run(
    getProposeSettingsInstruction({ manager, pool, proposal }),
    getApplySettingsInstruction({ manager, pool }),
  );
  await network.command(`advance ${25 * HOUR}`);
  await network.command("record");

  await page.goto(`./#/pools/${pool}`);
  await expectNumber(fact(page, "Worth of the basket"), 3_750_000);
  await expectNumber(fact(page, "Total value"), 4_500_000);
  await expectNumber(fact(page, "Yearly against holding"), 0, 0);
  await expect(page.getByRole("main")).not.toContainText("+$");
});
