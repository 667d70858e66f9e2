// Parts of a whole as people type them: `5bp`, `0.05%`, or a bare number in a field's own unit.

import { AmountError, parseAmount } from "./amount.js";
import { quoted } from "./text.js";

/** Each unit, with the decimals that make millionths of it. */
const DECIMALS = { "%": 4, bp: 2, bps: 2, ppm: 0 } as const;
const FORM = /^\+?\s*([.,]?\d[\d.,]*)\s*(%|bps?|ppm)?$/;
const MAX_LENGTH = 100;
const U32_MAX = 0xffff_ffff;

/**
 * Reads `0.05%`, `5bp` or `500ppm` as millionths, and never rounds. A number with no unit is in
 * `bareUnit`, and is refused without one. Decimal marks are `parseAmount`'s.
 */
export function parsePpm(text: string, bareUnit?: "%" | "bp" | "ppm"): number {
  if (typeof text !== "string") throw new TypeError(`A part must be text, such as "5bp"`);
  const typed = text.trim();
  if (typed.length > MAX_LENGTH) throw new AmountError("That is too long to be a number");
  const fault = (problem: string): Error => new AmountError(`${quoted(typed)} ${problem}`);
  const [, number, unit = bareUnit] = FORM.exec(typed.toLowerCase().replaceAll("_", "")) ?? [];
  if (!number) throw fault("is not a number with a unit, such as 5bp or 0.05%");
  if (!unit) throw fault("needs a unit: %, bp or ppm");
  const decimals = DECIMALS[unit as keyof typeof DECIMALS];
  // Some write 900.000 for 900,000, so even a mark before zeros cannot be passed over.
  if (decimals === 0 && /[.,]/.test(number)) {
    throw fault("has a point or a comma, and millionths are whole; write digits alone");
  }
  const [, fraction = ""] = /^\d*[.,](\d*?)0*$/.exec(number) ?? [];
  if (fraction.length > decimals) throw fault("is finer than a millionth, which is 0.0001%");
  const ppm = parseAmount(number, decimals);
  if (ppm > U32_MAX) throw fault("is too large");
  return Number(ppm);
}
