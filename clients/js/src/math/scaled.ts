// The program's number type. Each operation gives the exact result, cut to 64 significant bits in
// the direction that the caller names, so the same order of operations gives the same bits.

import { bitLength } from "./integers.js";

/** `mantissa · 2^exponent`, never negative. The mantissa has exactly 64 bits, except in zero. */
export type Scaled = { readonly mantissa: bigint; readonly exponent: number };
/** The direction in which a result is cut. */
export type Round = "down" | "up";

export const ZERO: Scaled = { mantissa: 0n, exponent: 0 };
export const ONE: Scaled = { mantissa: 0x8000_0000_0000_0000n, exponent: -63 };

/** `integer · 2^exponent`, cut. */
export function scaled(integer: bigint, round: Round = "down", exponent = 0): Scaled {
  if (integer <= 0n) return ZERO;
  const excess = bitLength(integer) - 64;
  const mantissa = integer >> BigInt(excess);
  return round === "up" && mantissa << BigInt(excess) !== integer
    ? scaled(mantissa + 1n, round, exponent + excess)
    : { mantissa, exponent: exponent + excess };
}

export function isZero(a: Scaled): boolean {
  return a.mantissa === 0n;
}

/** Both mantissas at the lower of the two exponents, and that exponent. */
function aligned(a: Scaled, b: Scaled): [bigint, bigint, number] {
  const exponent = Math.min(a.exponent, b.exponent);
  const lift = (x: Scaled): bigint => x.mantissa << BigInt(x.exponent - exponent);
  return [lift(a), lift(b), exponent];
}

export function atMost(a: Scaled, b: Scaled): boolean {
  const [left, right] = aligned(a, b);
  return left <= right;
}

export function add(a: Scaled, b: Scaled, round: Round): Scaled {
  const [left, right, exponent] = aligned(a, b);
  return scaled(left + right, round, exponent);
}

/** The difference, or zero where `b` is the larger. */
export function saturatingSub(a: Scaled, b: Scaled, round: Round): Scaled {
  const [left, right, exponent] = aligned(a, b);
  return scaled(left - right, round, exponent);
}

export function mul(a: Scaled, b: Scaled, round: Round): Scaled {
  return scaled(a.mantissa * b.mantissa, round, a.exponent + b.exponent);
}

/** `a·b/divisor`, rounded once. The divisor is zero only where the product is. */
export function mulDiv(a: Scaled, b: Scaled, divisor: Scaled, round: Round): Scaled {
  const product = (a.mantissa * b.mantissa) << 2n;
  if (product === 0n) return ZERO;
  // The quotient has over 64 bits, so a remainder can be kept in its last one.
  const quotient = (product / divisor.mantissa) | (product % divisor.mantissa > 0n ? 1n : 0n);
  return scaled(quotient, round, a.exponent + b.exponent - divisor.exponent - 2);
}

export function div(a: Scaled, divisor: Scaled, round: Round): Scaled {
  return mulDiv(a, ONE, divisor, round);
}

/** The program's table of powers rounds at each step, so it is exact only up to 10²⁷. */
export function timesTenTo(a: Scaled, power: number, round: Round): Scaled {
  const exact = Math.min(power, 27);
  let factor = scaled(10n ** BigInt(exact));
  for (let step = exact; step < power; step++) factor = mul(factor, scaled(10n), round);
  return mul(a, factor, round);
}

/** The whole number, which may not fit 64 bits. */
export function toInteger({ mantissa, exponent }: Scaled, round: Round): bigint {
  return round === "down" ? mantissa << BigInt(exponent) : -(-mantissa << BigInt(exponent));
}

/** The nearest float, for display. */
export function toNumber({ mantissa, exponent }: Scaled): number {
  return Number(mantissa) * 2 ** exponent;
}
