// The guard, ceilings and rising targets, on the compiled program.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import * as program from "../src/generated/index.js";
import * as uamm from "../src/index.js";
import { startLocalnet } from "./localnet.js";

const [SOL, USDC] = [10n ** 9n, 10n ** 6n];
const settings = { feePpm: 0, managerSharePpm: 0, depth: 1, inputSlippage: false };
const priceSettings = {
  maxAge: 3_600,
  maxConfidencePpm: 50_000,
  confidenceMultiplePpm: 0,
  driftPpm: 0,
};

let net, client, keeper;
before(async () => {
  net = await startLocalnet("--empty");
  [client, keeper] = [net.client, await net.fundedWallet()];
  await net.command("price SOL 200");
});
after(() => net.stop());

/** A pool of 100 SOL at $200 and 20,000 USDC, with ways to use it. */
async function newPool(extras = {}, ceilingPpm = 0) {
  const creator = await net.fundedWallet();
  const assets = [100n * SOL, 20_000n * USDC].map((amount, index) => {
    return { ...net.tokens[index], priceSettings, amount, ceilingPpm };
  });
  const wanted = { index: 0, timelock: 60, settings, assets, ...extras };
  const { pool } = await uamm.createPool(client, wanted, creator);
  const snapshot = () => uamm.fetchSnapshot(client, pool);
  let sequence = 0n;
  return {
    ...{ creator, pool, snapshot },
    sell: async (sell, amountIn) =>
      uamm.quoteSwapExactIn(await snapshot(), { sell, buy: 1 - sell, amountIn, slippageBps: 0 }),
    /** Posts SOL's bid and ask in cents, and gives the post's last second. */
    async post(bid, ask) {
      const expires = (await snapshot()).now + 60n;
      const quotes = [
        { bid, ask, exponent: -2 },
        { bid: 1n, ask: 1n, exponent: 0 },
      ];
      const input = { keeper, pool: pool.address, sequence: ++sequence, expires, quotes };
      await uamm.executeInstructions(client, [program.getPostGuardInstruction(input)], keeper);
      return expires;
    },
  };
}

const guarded = () => newPool({ guard: { keeper: keeper.address, depth: 10, life: 60 } });

/** What `fair` atoms buy of a reserve that is at its target, by constant product at a depth. */
const bought = (fair, reserve, depth) => (depth * reserve * fair) / (depth * reserve + fair);

test("a live post prices a swap at its bid and depth, never above Pyth's, until it lapses", async () => {
  const { creator, snapshot, sell, post } = await guarded();
  const unguarded = await sell(0, SOL);
  assert.deepEqual(
    [unguarded.guardedUntil, unguarded.amountOut],
    [null, bought(200n * USDC, 20_000n * USDC, 1n)],
  );

  await post(21_000n, 21_100n);
  assert.equal((await sell(0, SOL)).amountOut, bought(200n * USDC, 20_000n * USDC, 10n));
  await net.command("advance 61");
  const lapsed = await sell(0, SOL);
  assert.deepEqual([lapsed.guardedUntil, lapsed.amountOut], [null, unguarded.amountOut]);

  const expires = await post(19_790n, 19_810n);
  const { guardedUntil, depth, assets } = uamm.reportPool(await snapshot());
  assert.deepEqual(
    [guardedUntil, depth, assets[0].price.bid, assets[0].price.ask],
    [expires, 10, 197.9, 200],
  );
  const quote = await sell(0, SOL);
  assert.deepEqual(
    [quote.guardedUntil, quote.amountOut],
    [expires, bought(197_900_000n, 20_000n * USDC, 10n)],
  );
  const { events } = await uamm.executeQuote(client, quote, creator);
  assert.equal(events[0].output.received, quote.amountOut);
});

test("a pool whose keeper has closed a token keeps its value, and can be joined and left", async () => {
  const { creator, snapshot, sell, post } = await guarded();
  await post(9_000n, 20_000n);
  await assert.rejects(sell(0, SOL), {
    code: "SpreadTooWide",
    message: /keeper's post has closed/,
  });
  const closed = await snapshot();
  const { totalValue, assets } = uamm.reportPool(closed);
  assert.deepEqual(
    [uamm.formatValue(totalValue), assets[0].refusal.code],
    ["40000", "SpreadTooWide"],
  );
  const shares = 400n * USDC;
  await uamm.executeQuote(client, uamm.quoteAddProportional(closed, { shares }), creator);
  const { events } = await uamm.executeQuote(
    client,
    uamm.quoteRemoveLiquidity(closed, { shares }),
    creator,
  );
  assert.deepEqual(
    events[0].transfers.map(({ received }) => received),
    [SOL, 200n * USDC],
  );
});

test("posts do not crowd out a pool's trades or a position", async () => {
  const { creator, pool, snapshot, sell, post } = await guarded();
  const signatures = [];
  for (const [token, amount] of [
    [0, SOL],
    [1, USDC],
  ]) {
    signatures.unshift(
      (await uamm.executeQuote(client, await sell(token, amount), creator)).signature,
    );
  }
  for (let posts = 0; posts < 4; posts++) await post(19_990n, 20_010n);
  const trades = await uamm.fetchTrades(client, pool, { limit: 2 });
  assert.deepEqual(trades.map(({ signature }) => signature).sort(), signatures.sort());
  const position = await uamm.fetchPosition(client, await snapshot(), creator.address, {
    historyLimit: 2,
  });
  assert.deepEqual(position.gaps, []);
});

test("a swap up to the ceiling lands, and one atom more is refused here and on the chain", async () => {
  const { creator, sell } = await newPool({}, 1_100_000);
  const refused = { code: "CeilingExceeded", message: /found 22000000001, limit 22000000000/ };
  await assert.rejects(sell(1, 2_000n * USDC + 1n), refused);
  const most = await sell(1, 2_000n * USDC);
  const over = { ...most, amountIn: most.amountIn + 1n };
  await assert.rejects(uamm.executeQuote(client, over, creator), refused);
  await uamm.executeQuote(client, most, creator);
});

test("gain is against the basket whether targets rise or not, and fixed ones are seen to lag", async () => {
  for (const fixedTargets of [false, true]) {
    const { creator, snapshot, sell } = await newPool({ fixedTargets });
    // There and back leaves 25 SOL and 5,000 USDC more in the pool than its basket.
    await uamm.executeQuote(client, await sell(0, 100n * SOL), creator);
    await uamm.executeQuote(client, await sell(1, 15_000n * USDC), creator);
    const { gain, targetBalance, targetsLag, assets } = uamm.reportPool(await snapshot());
    assert.deepEqual([uamm.formatValue(gain), uamm.formatValue(targetBalance)], ["10000", "40000"]);
    assert.deepEqual(
      [targetsLag, assets[0].target],
      [fixedTargets, (fixedTargets ? 100n : 125n) * SOL],
    );
  }
});

test("a proposal shows only what it would change", async () => {
  const { creator, pool, snapshot } = await guarded();
  const ceiling = { __kind: "Ceiling", asset: 1, ppm: 2_000_000 };
  const changes = [{ __kind: "Guard", depth: 10, life: 60 }, ceiling];
  const propose = program.getProposeChangesInstruction({
    manager: creator,
    pool: pool.address,
    changes,
  });
  const { events } = await uamm.executeInstructions(client, [propose], creator);
  assert.ok(events.some(({ name }) => name === "ChangesProposed"));
  const { proposal, assets } = (await snapshot()).pool;
  assert.deepEqual([proposal.changes, assets[1].ceilingPpm], [[ceiling], 0]);
});
