// Finds the most shares that a deposit pays for, by false position with the Pegasus correction.
// The search stops within a tolerance, so every guess must be the one that the program makes.

import { MathError } from "./error.js";
import { max, min } from "./integers.js";
import { add, atMost, mulDiv, saturatingSub, scaled, toInteger, type Scaled } from "./scaled.js";

/** After this many guesses the search halves instead. */
const INTERPOLATIONS = 16;
/** The search stops within one share atom plus 1 part in 2⁴⁰. */
const TOLERANCE_BITS = 40n;

/** Whether the credit covers the cost, and how far apart they are. */
export type Balance = { readonly paid: boolean; readonly gap: Scaled };

export function balanceOf(credit: Scaled, cost: Scaled): Balance {
  return atMost(cost, credit)
    ? { paid: true, gap: saturatingSub(credit, cost, "down") }
    : { paid: false, gap: saturatingSub(cost, credit, "down") };
}

/** `length · a/(a + b)`. */
function portion(length: Scaled, a: Scaled, b: Scaled): Scaled {
  return mulDiv(length, a, add(a, b, "down"), "down");
}

/** The last point before `high` that is paid for. `low` is paid for, and below `high`. */
export function largestPaid(low: bigint, high: bigint, balance: (at: bigint) => Balance): bigint {
  const top = balance(high);
  if (top.paid) throw new MathError("Overflow");
  let [surplus, deficit, lastPaid] = [balance(low).gap, top.gap, false];
  for (let guesses = 0; ; guesses++) {
    const [width, tolerance] = [high - low, 1n + (low >> TOLERANCE_BITS)];
    if (width <= tolerance) return low;
    const step =
      guesses < INTERPOLATIONS
        ? toInteger(portion(scaled(width), surplus, deficit), "down")
        : width / 2n;
    const guess = low + max(min(step, width - tolerance), tolerance);
    const { paid, gap } = balance(guess);
    // An end that stays put twice loses weight, so that the next guess lands on its side.
    if (paid) {
      if (lastPaid) deficit = portion(deficit, surplus, gap);
      [low, surplus] = [guess, gap];
    } else {
      if (!lastPaid) surplus = portion(surplus, deficit, gap);
      [high, deficit] = [guess, gap];
    }
    lastPaid = paid;
  }
}
