import { Refusal } from "@uamm/sdk";

/** A quote, or why the pool would refuse it, or neither while nothing is typed. */
export interface Attempt<Q> {
  quote?: Q;
  refusal?: Refusal;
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
