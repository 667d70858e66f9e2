// Amounts as people write them: whole tokens, and never a float.

import { U64_MAX } from "./math/integers.js";
import { VALUE_DECIMALS } from "./math/value.js";
import { quoted } from "./text.js";

/** Longer than any amount, with room for padding zeros. */
const MAX_LENGTH = 100;
/** A mint stores its decimals in one byte. */
const MAX_DECIMALS = 255;

/** Why a text is not an amount. */
export class AmountError extends Error {
  override readonly name = "AmountError";
}

/** Commas that can only part thousands: there are several, or a point follows. */
const GROUPED = /^[1-9]\d{0,2}(?:(?:,\d{3})+\.\d*|(?:,\d{3}){2,})$/;

/** A missing or wrong number of decimals would misread every amount by a power of ten. */
function requireDecimals(decimals: number): void {
  if (Number.isInteger(decimals) && decimals >= 0 && decimals <= MAX_DECIMALS) return;
  throw new RangeError(`decimals is ${decimals}; it must be the token's, from 0 to 255`);
}

function parseScaled(typed: string, decimals: number, most: bigint): bigint {
  requireDecimals(decimals);
  if (typeof typed !== "string") throw new TypeError(`An amount must be text, such as "2.5"`);
  const text = typed.trim();
  if (text.length > MAX_LENGTH) throw new AmountError("That is too long to be an amount");
  const shown = quoted(text);
  if (/^[1-9]\d{0,2},\d{3}$/.test(text)) {
    const [large, small] = [text.replace(",", ""), text.replace(",", ".")];
    throw new AmountError(`${shown} is ambiguous; write ${large} or ${small}`);
  }
  const plain = GROUPED.test(text) ? text.replaceAll(",", "") : text;
  const [, whole = "", digits = ""] = /^(\d*)(?:[.,](\d*))?$/.exec(plain) ?? [];
  if (whole + digits === "") {
    throw new AmountError(`${shown} is not an amount; write digits and at most one decimal mark`);
  }
  const fraction = digits.replace(/0+$/, "");
  if (fraction.length > decimals) {
    throw new AmountError(`${shown} has too many decimals; at most ${decimals} are allowed`);
  }
  const scaled = BigInt(whole + fraction.padEnd(decimals, "0"));
  if (scaled > most) {
    throw new AmountError(`${shown} is too large; the most is ${formatAmount(most, decimals)}`);
  }
  return scaled;
}

/**
 * Reads whole tokens as atoms, and never rounds. A point or a comma marks the decimals, and
 * `1,000.50` is read too. `1,000` could mean two things and is refused.
 */
export function parseAmount(text: string, decimals: number): bigint {
  return parseScaled(text, decimals, U64_MAX);
}

/** Reads an amount of the quote currency. */
export function parseValue(text: string): bigint {
  return parseScaled(text, VALUE_DECIMALS, (1n << 128n) - 1n);
}

/** Writes atoms as whole tokens, exactly and with no trailing zeros. */
export function formatAmount(atoms: bigint, decimals: number): string {
  requireDecimals(decimals);
  if (typeof atoms !== "bigint" && !Number.isSafeInteger(atoms)) {
    throw new TypeError(`atoms is ${atoms}; it must be a bigint`);
  }
  if (atoms < 0n) return `-${formatAmount(-atoms, decimals)}`;
  const digits = atoms.toString().padStart(decimals + 1, "0");
  const point = digits.length - decimals;
  const fraction = digits.slice(point).replace(/0+$/, "");
  return digits.slice(0, point) + (fraction && `.${fraction}`);
}

/** Writes an amount of the quote currency, exactly and with no trailing zeros. */
export function formatValue(value: bigint): string {
  return formatAmount(value, VALUE_DECIMALS);
}
