import { quoteSwapExactIn, type Snapshot } from "@uamm/sdk";
import { attempt } from "../chain/attempt";
import type { Market, PricedToken } from "../chain/market";
import { whole } from "../lib/format";

/** The move of the market for which the cost of a stale price is given. */
export const STALE_MOVE = 0.01;
const NO_SPREAD = {
  maxAge: Number.MAX_SAFE_INTEGER,
  maxConfidencePpm: 1_000_000,
  confidenceMultiplePpm: 0,
  driftPpm: 0,
};
/** Each step keeps two thirds of the range, which ends within 0.2% of the best size. */
const SEARCH_STEPS = 22;
/** The smallest swap tried is the bought reserve's worth over e to this power. */
const SEARCH_SPAN = 14;

/** The pool as it would trade at Pyth's last prices, with no guard and no spread. */
function unprotected(snapshot: Snapshot, depth: number): Snapshot {
  const { pool } = snapshot;
  return {
    ...snapshot,
    pool: {
      ...pool,
      swapsPaused: false,
      guard: { ...pool.guard, life: 0 },
      settings: { ...pool.settings, depth },
      assets: pool.assets.map((asset) => ({
        ...asset,
        priceSettings: NO_SPREAD,
        rate: asset.rate && { ...asset.rate, maxAge: NO_SPREAD.maxAge },
      })),
    },
  };
}

/** The most that one swap gains where the bought token is worth more than the pool thinks. */
function bestProfit(snapshot: Snapshot, sell: PricedToken, buy: PricedToken): number | undefined {
  if (!sell.price || !buy.price) return undefined;
  const [paid, got] = [sell.price.fair, buy.price.fair * (1 + STALE_MOVE)];
  const largest = (whole(buy.reserve, buy.decimals) * got * 10 ** sell.decimals) / paid;
  const profit = (power: number): number => {
    const amountIn = BigInt(Math.ceil(Math.min(largest * Math.exp(power), 2 ** 63)));
    const request = { sell: sell.index, buy: buy.index, amountIn };
    const { quote } = attempt(() => quoteSwapExactIn(snapshot, request));
    if (!quote) return -Infinity;
    const { input, output } = quote;
    return whole(output.sent, buy.decimals) * got - whole(input.received, sell.decimals) * paid;
  };
  let [low, high] = [-SEARCH_SPAN, 0];
  for (let step = 0; step < SEARCH_STEPS; step++) {
    const third = (high - low) / 3;
    if (profit(low + third) < profit(high - third)) low += third;
    else high -= third;
  }
  const best = profit(low);
  return Number.isFinite(best) ? Math.max(best, 0) : undefined;
}

/**
 * What providers lose to one swap at `depth` with no spread, when a token has moved by `STALE_MOVE`
 * and Pyth has not yet. It is in the quote currency, and undefined where no swap can be quoted.
 */
export function staleCost({ snapshot, tokens }: Market, depth: number): number | undefined {
  const exposed = unprotected(snapshot, depth);
  const [largest, second] = tokens.toSorted((a, b) => Number((b.value ?? 0n) - (a.value ?? 0n)));
  const profits = tokens.flatMap((buy) => {
    const sell = buy === largest ? second : largest;
    return (sell && bestProfit(exposed, sell, buy)) ?? [];
  });
  return profits.length > 0 ? Math.max(...profits) : undefined;
}
