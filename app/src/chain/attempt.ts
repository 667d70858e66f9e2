import { isTooLarge, largestAmount, Refusal } from "@uamm/sdk";

/** A quote, or why the pool would refuse it, or neither while nothing is typed. */
export interface Attempt<Q> {
  quote?: Q;
  refusal?: Refusal;
  /** The largest amount that the pool would take, in words, where this one is too large. Null is none. */
  most?: string | null;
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
  if (!outcome.refusal || !isTooLarge(outcome.refusal)) return outcome;
  const most = largestAmount(amount, quote);
  return { ...outcome, most: most === null ? null : inWords(most) };
}
