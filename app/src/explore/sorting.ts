import { type HistoryEntry, performanceOf, type Pool, shareReturnOf } from "@uamm/sdk";
import { type Market, trustOf } from "../chain/market";
import { partAtRisk } from "../pool/exposure";

/** A pool as a list shows it. */
export interface Overview {
  market: Market;
  history: HistoryEntry[];
}

interface Order {
  name: string;
  /** The highest comes first, and a pool with none comes last. */
  score: (overview: Overview) => number | bigint | null | undefined;
}

/** The orders of a list, by their names in the URL. No proposal can set a value, a volume or this return. */
export const ORDERS = {
  value: { name: "Most value", score: ({ market }) => market.totalValue },
  volume: {
    name: "Most volume",
    score: ({ market, history }) => performanceOf(history, market.snapshot.now)?.volume24h,
  },
  return: {
    name: "Best return of a share",
    score: ({ history }) => shareReturnOf(history)?.change,
  },
  risk: { name: "Least at risk", score: ({ market }) => -(partAtRisk(market) ?? Infinity) },
} satisfies Record<string, Order>;

export type OrderName = keyof typeof ORDERS;

export function orderNamed(name = ""): OrderName {
  return Object.hasOwn(ORDERS, name) ? (name as OrderName) : "value";
}

/** Sorts within each level of trust, since a pool of unknown tokens can make up any figure. */
export function sortPools(
  pools: readonly Pool[],
  overviews: ReadonlyMap<string, Overview> | undefined,
  order: OrderName,
): Pool[] {
  const scored = pools.map((pool) => {
    const overview = overviews?.get(pool.address);
    const score = (by: OrderName): number =>
      Number((overview && ORDERS[by].score(overview)) ?? -Infinity);
    return { pool, trust: trustOf(pool), score: score(order), value: score("value") };
  });
  // Two missing figures differ by NaN, which counts as a tie.
  scored.sort((a, b) => b.trust - a.trust || b.score - a.score || b.value - a.value || 0);
  return scored.map(({ pool }) => pool);
}
