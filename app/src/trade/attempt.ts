import { Refusal } from "@uamm/sdk";

/** A quote, or why the pool would refuse it, or neither while nothing is typed. */
export interface Attempt<Q> {
  quote?: Q;
  refusal?: Refusal;
  /** The largest amount that the pool would take, in words, where this one is too large. */
  most?: string;
}

const TOO_LARGE: readonly string[] = [
  "InsufficientLiquidity",
  "InputSaturated",
  "TooManyShares",
  "Overflow",
  "CeilingExceeded",
];
/** The search stops within this part of the answer, as no more digits are shown. */
const PRECISION = 10_000_000n;

export function isTooLarge(refusal: Refusal | undefined): boolean {
  return refusal !== undefined && TOO_LARGE.includes(refusal.code);
}

/**
 * Asks the SDK for a quote. An empty form asks for an amount of zero, which brings out a pause or a
 * stale price before the user has typed anything.
 */
export function attempt<Q>(quote: () => Q): Attempt<Q> {
  try {
    return { quote: quote() };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return error.code === "ZeroAmount" ? {} : { refusal: error };
  }
}

/** Quotes an amount, and where that is too large finds the largest that is not. */
export function attemptAmount<Q>(
  amount: bigint,
  quote: (amount: bigint) => Q,
  inWords: (amount: bigint) => string,
): Attempt<Q> {
  const outcome = attempt(() => quote(amount));
  if (!isTooLarge(outcome.refusal)) return outcome;
  let [fits, fails] = [0n, amount];
  while (fails - fits > 1n + fits / PRECISION) {
    const middle = (fits + fails) / 2n;
    if (isTooLarge(attempt(() => quote(middle)).refusal)) fails = middle;
    else fits = middle;
  }
  return attempt(() => quote(fits)).quote ? { ...outcome, most: inWords(fits) } : outcome;
}
