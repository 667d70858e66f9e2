// What can be told of a deposit or a withdrawal that noted no prices. A pool's history has a share's
// value but no token's price, so each estimate here is null where it would have to guess one.

import { findKnownToken } from "./known.js";
import { max, min, sum } from "./math/integers.js";
import { assetAt, type Asset, type Pool } from "./pool.js";
import { worthAt } from "./price-note.js";

const DOLLAR = { price: 1n, exponent: 0 };
/** An estimate is withheld where its doubt is more than this part of the withdrawal behind it. */
const DOUBT_PERCENT = 1n;

/** What a move took or gave of each asset. */
type Moved = { readonly kind: "deposit" | "withdrawal"; readonly amounts: readonly bigint[] };

function isStable(asset: Asset): boolean {
  return findKnownToken(asset)?.isStable ?? false;
}

/** What the known stablecoins among some amounts are worth, at a dollar each. */
function stableWorth({ assets }: Pool, amounts: readonly bigint[]): bigint {
  const each = assets.map((asset, index) =>
    isStable(asset) ? worthAt(DOLLAR, asset.decimals, assetAt(amounts, index)) : 0n,
  );
  return sum(each);
}

/** The indexes of the other assets among some amounts. */
function floatingIn({ assets }: Pool, amounts: readonly bigint[]): number[] {
  return assets.flatMap((asset, index) => (isStable(asset) || !amounts[index] ? [] : [index]));
}

/** What a move was worth. `ofShares` is its shares' worth at the time, where the history has it. */
export function estimateMove(
  pool: Pool,
  { kind, amounts }: Moved,
  ofShares: bigint | null,
): bigint | null {
  if (ofShares !== null && amounts.every((amount) => amount > 0n)) return ofShares;
  if (floatingIn(pool, amounts).length === 0) return stableWorth(pool, amounts);
  // A withdrawal that lacks a token may have forgone it, and so any part of its shares' worth.
  return kind === "deposit" ? ofShares : null;
}

/**
 * What holding `taken` in place of `spent` was worth at a withdrawal whose own worth is known.
 * Beyond its stablecoins, that worth is the price of its other tokens as one lot. The answer lies
 * between the fewest and the most such lots that the difference makes, taken token by token.
 */
export function estimateGain(
  pool: Pool,
  { spent, taken }: Record<"spent" | "taken", readonly bigint[]>,
  exit: Moved & { readonly value: bigint },
): bigint | null {
  const net = taken.map((amount, index) => amount - assetAt(spent, index));
  const inLot = floatingIn(pool, exit.amounts);
  if (floatingIn(pool, net).some((index) => !inLot.includes(index))) return null;

  const isSlight = (doubt: bigint): boolean =>
    100n * max(doubt, -doubt) <= DOUBT_PERCENT * exit.value;
  const stable = stableWorth(pool, taken) - stableWorth(pool, spent);
  const lot = exit.value - stableWorth(pool, exit.amounts);
  // With no other token to account for it, a remainder means that a stablecoin was off its peg.
  if (inLot.length === 0) return isSlight(lot) ? stable : null;
  const bounds = inLot.map((index) => (lot * assetAt(net, index)) / assetAt(exit.amounts, index));
  const [least, most] = [bounds.reduce(min), bounds.reduce(max)];
  return lot > 0n && isSlight(most - least) ? stable + (least + most) / 2n : null;
}
