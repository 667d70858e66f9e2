import { AmountError, parseAmount } from "@uamm/sdk";

/** What a typed amount means: nothing yet, a number of atoms above zero, or a mistake to show. */
export interface Amount {
  atoms?: bigint | undefined;
  error?: string | undefined;
}

/** Reads a field as it is being typed. A comma or a point is the decimal mark. */
export function readAmount(text: string, decimals: number): Amount {
  if (/^[.,]?$/.test(text.trim())) return {};
  try {
    const atoms = parseAmount(text, decimals);
    return atoms === 0n ? {} : { atoms };
  } catch (error) {
    if (error instanceof AmountError) return { error: error.message };
    throw error;
  }
}

/** Whether a typed number names a unit of its own, as `5bp` does. */
export function hasUnit(text: string): boolean {
  return /[a-z%]/i.test(text);
}
