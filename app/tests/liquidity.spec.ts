import { BTC, change, type Holdings, holdings, SHARE, SOL, USDC, worth } from "./support/chain";
import { expect, test } from "./support/fixtures";
import { atomsIn, fact, numberAt } from "./support/trader";

/** Of the account that holds the shares, which the first deposit opens. */
const RENT = 2_039_280n;

test("each way to deposit and to withdraw moves on chain what its preview shows", async ({
  page,
  trader,
  network,
}) => {
  const start = await trader.holdings();
  const position = page.getByRole("region", { name: "Your position" });

  /** Sends the form, and checks it against the preview and against the pool's vaults. */
  const submit = async (verb: "Deposit" | "Withdraw", rent = 0n) => {
    await expect(trader.button(verb)).toBeEnabled();
    const value = await numberAt(
      fact(page, verb === "Deposit" ? "Value deposited" : "Value received"),
    );
    const costFact = fact(page, `Cost against ${verb === "Deposit" ? "proportional" : "pro rata"}`);
    const cost = (await costFact.innerText()) === "None" ? 0 : await numberAt(costFact);
    const received = await fact(page, "You receive").innerText();
    const before = await holdings(network, network.pool);
    const wallet = await trader.confirmed(verb);
    const moved = { ...wallet, sol: wallet.sol + rent };
    expect(change(await holdings(network, network.pool), before)).toEqual({ ...moved, shares: 0n });
    expect(Math.abs(worth(moved))).toBeCloseTo(value, 1);
    if (verb === "Deposit")
      expect(Number(moved.shares - atomsIn(received, SHARE)) / 1e6).toBeCloseTo(0, 1);
    return { ...moved, value, cost };
  };

  await trader.visit("Liquidity");
  await expect(position).toContainText("You hold no shares");
  await trader.field("USDC amount").fill("1500");
  const sol = atomsIn(await trader.field("SOL amount").inputValue(), SOL);
  const btc = atomsIn(await trader.field("cbBTC amount").inputValue(), BTC);
  const first = await submit("Deposit", RENT);
  expect(first).toMatchObject({ sol: -sol, btc: -btc, cost: 0 });
  expect(Number(first.usdc) / 1e6).toBeCloseTo(-1500, 4);
  await expect(fact(position, "Earned by the pool")).toHaveText("$0.00");
  expect(await numberAt(fact(position, "Worth now"))).toBeCloseTo(first.value, 1);
  const sharePrice = first.value / Number(first.shares);
  /** What a deposit or a withdrawal lost, by the share price that the first deposit showed. */
  const loss = (moved: Holdings) => -worth(moved) - Number(moved.shares) * sharePrice;

  await trader.choose("By value");
  await trader.field("Value to deposit").fill("900");
  expect(await submit("Deposit")).toMatchObject({ value: 900, cost: 0 });
  await expect(page.getByText("Same number of each")).toHaveCount(0);

  await trader.choose("Any mix");
  await trader.field("SOL amount").fill("20");
  await trader.field("USDC amount").fill("500");
  const mix = await submit("Deposit");
  expect(mix).toMatchObject({ sol: -20n * SOL, usdc: -500n * USDC, btc: 0n });

  await trader.choose("One token");
  await trader.pickToken("Token to deposit", "USDC");
  await trader.field("Amount to deposit").fill("6000");
  const single = await submit("Deposit");
  expect(single).toMatchObject({ sol: 0n, usdc: -6000n * USDC, btc: 0n });

  await trader.choose("Withdraw");
  await trader.choose("One token");
  await trader.pickToken("Token to receive", "BTC");
  await trader.field("Shares to withdraw").fill("4000");
  const oneOut = await submit("Withdraw");
  expect(oneOut).toMatchObject({ sol: 0n, usdc: 0n, shares: -4000n * SHARE });

  for (const uneven of [mix, single, oneOut]) {
    expect(uneven.cost).toBeGreaterThan(0);
    expect(Math.abs(uneven.cost - loss(uneven))).toBeLessThan(0.1);
  }

  const costs = mix.cost + single.cost + oneOut.cost;
  await expect
    .poll(async () => Math.abs((await numberAt(fact(position, "Earned by the pool"))) + costs))
    .toBeLessThan(0.2);
  const gain = await numberAt(fact(position, "Earned by the pool"));

  await trader.choose("Pro rata");
  await trader.field("Shares to withdraw").fill("1000000");
  await expect(trader.button("Not enough shares")).toBeDisabled();
  await trader.choose("100%");
  await submit("Withdraw");
  await expect(position).toContainText("Closed");
  const overall = change(start, await trader.holdings());
  expect(overall.shares).toBe(0n);
  expect(worth({ ...overall, sol: overall.sol + RENT })).toBeCloseTo(gain, 1);
});
