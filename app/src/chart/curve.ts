import { quoteSwapExactIn } from "@uamm/sdk";
import { attempt } from "../chain/attempt";
import type { Market, PricedToken } from "../chain/market";
import { whole } from "../lib/format";

/** A trade of `size` whole tokens, with its average price here and in a constant-product pool. */
export interface Point {
  size: number;
  price: number;
  constantProduct: number;
}

export interface Curve {
  fair: number;
  /** In order of size. */
  points: Point[];
  /** The trade that is typed, which is one of the points. */
  typed: Point | undefined;
}

export interface Pair {
  sell: PricedToken;
  buy: PricedToken;
}

export interface TypedTrade {
  amountIn: bigint;
  amountOut: bigint;
}

const SAMPLES = 48;
/** The sizes drawn, as parts of the reserve that is bought from. */
const SPAN = { smallest: 0.00005, largest: 0.4 };

/** Whole tokens bought for one sold, at the oracle's prices. */
export function fairPrice({ sell, buy }: Pair): number | undefined {
  return sell.price && buy.price ? sell.price.fair / buy.price.fair : undefined;
}

/** What is left of a transfer of whole tokens after their issuer's fee, which any pool's traders pay. */
function arriving({ transferFee, decimals }: PricedToken, sent: number): number {
  if (!transferFee) return sent;
  const { basisPoints, maximumFee } = transferFee;
  return sent - Math.min((sent * basisPoints) / 10_000, whole(maximumFee, decimals));
}

/** The pool's own quotes over a range of sizes, or undefined while it would refuse them. */
export function priceCurve(
  market: Market,
  pair: Pair,
  trade: TypedTrade | undefined,
): Curve | undefined {
  const { sell, buy } = pair;
  const fair = fairPrice(pair);
  if (!fair) return undefined;
  const buyable = whole(buy.reserve, buy.decimals) / fair;
  // The other pool holds the same value in these two tokens, half in each, and has the same fee.
  const rivalReserve = (whole(sell.reserve, sell.decimals) + buyable) / 2;
  const kept = 1 - market.pool.settings.feePpm / 1e6;
  const pointOf = ({ amountIn, amountOut }: TypedTrade): Point => {
    const size = whole(amountIn, sell.decimals);
    const counted = kept * arriving(sell, size);
    const paid = (fair * counted * rivalReserve) / (rivalReserve + counted);
    const constantProduct = arriving(buy, paid) / size;
    return { size, price: whole(amountOut, buy.decimals) / size, constantProduct };
  };

  const typed = trade && pointOf(trade);
  const smallest = Math.min(buyable * SPAN.smallest, (typed?.size ?? Infinity) / 2);
  const largest = Math.max(buyable * SPAN.largest, (typed?.size ?? 0) * 1.5);
  if (!(smallest > 0 && Number.isFinite(largest))) return undefined;
  const points = Array.from({ length: SAMPLES }, (_, step) => {
    const size = smallest * (largest / smallest) ** (step / (SAMPLES - 1));
    const amountIn = BigInt(Math.ceil(Math.min(size * 10 ** sell.decimals, 2 ** 63)));
    const { quote } = attempt(() =>
      quoteSwapExactIn(market.snapshot, { sell: sell.index, buy: buy.index, amountIn }),
    );
    return quote ? [pointOf(quote)] : [];
  }).flat();
  if (typed) points.push(typed);
  points.sort((a, b) => a.size - b.size);
  return points[0]?.size === points.at(-1)?.size ? undefined : { fair, points, typed };
}
