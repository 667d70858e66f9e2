/** The most that an amount can be on the chain. */
export const U64_MAX = 0xffff_ffff_ffff_ffffn;
/** The whole, in parts per million. */
export const PPM = 1_000_000n;

/** The lesser of two integers. */
export function min(a: bigint, b: bigint): bigint {
  return a < b ? a : b;
}

/** The greater of two integers. */
export function max(a: bigint, b: bigint): bigint {
  return a > b ? a : b;
}

/** The distance between two integers. */
export function distance(a: bigint, b: bigint): bigint {
  return a > b ? a - b : b - a;
}

/** The total of some integers. */
export function sum(values: readonly bigint[]): bigint {
  return values.reduce((total, value) => total + value, 0n);
}

/** The quotient, rounded up. */
export function divideUp(dividend: bigint, divisor: bigint): bigint {
  return (dividend + divisor - 1n) / divisor;
}

/** How many binary digits a positive integer has. */
export function bitLength(value: bigint): number {
  const hex = value.toString(16);
  return 4 * hex.length + 28 - Math.clz32(parseInt(hex.charAt(0), 16));
}

/** The square root, rounded up. */
export function rootUp(square: bigint): bigint {
  if (square === 0n) return 0n;
  let root = 1n << BigInt((bitLength(square) + 1) >> 1);
  while (root * root > square) root = (root + square / root) >> 1n;
  return root * root === square ? root : root + 1n;
}
