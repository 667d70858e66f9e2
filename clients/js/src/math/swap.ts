// The one rule in closed form, where two reserves move and the supply does not.

import { Curve, lessThanReserve, type Market, type Terms } from "./curve.js";
import { fitting, MathError } from "./error.js";
import { max, min, U64_MAX } from "./integers.js";
import { bidAndAsk, withoutSpread, type Price } from "./price.js";
import { mul, mulDiv, scaled, toInteger, toNumber, type Scaled } from "./scaled.js";

/** `amount` of `sell` in atoms of `buy`, at the bid and the ask, after the fee. */
function convert(feePpm: number, sell: Price, buy: Price, amount: Scaled): Scaled {
  return mulDiv(amount, ...bidAndAsk(feePpm, sell, buy), "down");
}

/** The most of `buy` that `amount` of `sell` pays for, rounded down. It can be zero. */
export function swapExactIn(terms: Terms, sell: Market, buy: Market, amount: bigint): bigint {
  if (buy.reserve === 0n) throw new MathError("EmptyReserve");
  const credit = new Curve(terms, sell).credit(sell.reserve + amount);
  const fair = convert(terms.feePpm, sell.price, buy.price, credit);
  return lessThanReserve(new Curve(terms, buy).output(fair), buy);
}

/** The least of `sell` that pays for `amount` of `buy`, rounded up. */
export function swapExactOut(terms: Terms, sell: Market, buy: Market, amount: bigint): bigint {
  if (buy.reserve === 0n) throw new MathError("EmptyReserve");
  if (amount >= buy.reserve) throw new MathError("InsufficientLiquidity");
  const [bid, ask] = bidAndAsk(terms.feePpm, sell.price, buy.price);
  const cost = new Curve(terms, buy).cost(buy.reserve - amount);
  return fitting(toInteger(new Curve(terms, sell).input(mulDiv(cost, ask, bid, "up")), "up"));
}

/** Atoms of `buy` for an atom of `sell` in a vanishing trade: after the spread, before the fee. */
export function spontaneousPrice(terms: Terms, sell: Market, buy: Market): number {
  const [earned, bought] = [new Curve(terms, sell), new Curve(terms, buy)];
  const slope = mul(earned.creditSlope(), bought.outputSlope(), "down");
  return toNumber(convert(0, sell.price, buy.price, slope));
}

/**
 * Where a fair amount went, in atoms of what the user gets: a token, or shares.
 * `fair − spread − fee − slippage` is what the pool pays.
 */
export type Breakdown = {
  /** What the pool receives, at the fair prices. */
  readonly fair: bigint;
  /** Lost to the bid and the ask. */
  readonly spread: bigint;
  /** Lost to the pool's fee. */
  readonly fee: bigint;
  /** Lost to the curves, and to rounding. */
  readonly slippage: bigint;
};

/** Explains a swap of `input` for `output`. */
export function breakdown(
  feePpm: number,
  sell: Price,
  buy: Price,
  input: bigint,
  output: bigint,
): Breakdown {
  // Each stage is rounded by itself, so it is held to at least the next one.
  const stage = (least: bigint, fee: number, from: Price, to: Price): bigint =>
    max(least, min(toInteger(convert(fee, from, to, scaled(input)), "down"), U64_MAX));
  const afterFee = stage(output, feePpm, sell, buy);
  const afterSpread = stage(afterFee, 0, sell, buy);
  const fair = stage(afterSpread, 0, withoutSpread(sell), withoutSpread(buy));
  return {
    fair,
    spread: fair - afterSpread,
    fee: afterSpread - afterFee,
    slippage: afterFee - output,
  };
}
