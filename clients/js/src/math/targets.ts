// Targets, how they rise with the reserves, and the ceiling on a reserve. None needs a price.

import { divideUp, PPM } from "./integers.js";
import { atMost, div, mul, scaled, toInteger, type Scaled } from "./scaled.js";

/** A reserve must be above its target by more than one part in this many before targets rise. */
const MARGIN_PARTS = 10_000n;

/** A target that has not risen: the basket, scaled to the supply and rounded up. */
export function basketTarget(basket: bigint, basketShares: bigint, supply: bigint): bigint {
  return basketShares === 0n ? 0n : divideUp(basket * supply, basketShares);
}

/** A risen target, `basket · supply · scale`, rounded up. */
export function scaledTarget(basket: bigint, supply: bigint, scale: Scaled): bigint {
  return toInteger(mul(scaled(basket * supply, "up"), scale, "up"), "up");
}

export function isPastMargin(reserve: bigint, target: bigint): boolean {
  return reserve - target > target / MARGIN_PARTS;
}

/** The scale at which the nearest target meets its reserve, or null where any number is zero. */
export function targetScale(
  assets: readonly { reserve: bigint; basket: bigint }[],
  supply: bigint,
): Scaled | null {
  if (assets.some(({ reserve, basket }) => reserve * basket * supply === 0n)) return null;
  return assets
    .map(({ reserve, basket }) => div(scaled(reserve), scaled(basket * supply, "up"), "down"))
    .reduce((least, scale) => (atMost(least, scale) ? least : scale));
}

/** The most that a reserve can be raised to, or null for no ceiling. */
export function ceiling(target: bigint, ceilingPpm: number): bigint | null {
  return ceilingPpm === 0 ? null : (target * BigInt(ceilingPpm)) / PPM;
}
