import { ERRORS } from "./generated/errors.js";
import { MathError, type MathErrorCode } from "./math/error.js";

/** The name of one of the program's errors. Later versions may add names. */
export type RefusalCode = keyof typeof ERRORS;

/** Why the program refuses an instruction, or would. The message is the line that it logs. */
export class Refusal extends Error {
  override readonly name = "Refusal";
  /** The error's number on the chain. */
  readonly number: number;

  constructor(
    /** The error's name. */
    readonly code: RefusalCode,
    message: string = ERRORS[code][1],
    /** The token concerned, where a quote names one. */
    readonly symbol: string | null = null,
  ) {
    super(message);
    this.number = ERRORS[code][0];
  }
}

/** Stands for the pool's share token in a refusal. */
export const SHARES = "pool shares";

/** A refusal in the program's words. */
export function refusal(code: RefusalCode, symbol: string | null = null, detail = ""): Refusal {
  const message = `${symbol ? `${symbol}: ` : ""}${ERRORS[code][1]}${detail && ` (${detail})`}`;
  return new Refusal(code, message, symbol);
}

/** A refusal of a value that missed its limit. */
export function overLimit(
  code: RefusalCode,
  symbol: string | null,
  found: bigint | number,
  limit: bigint | number,
): Refusal {
  return refusal(code, symbol, `found ${found}, limit ${limit}`);
}

/** Runs a calculation, and has `explain` turn its failure into a refusal. */
export function calculate<T>(
  calculation: () => T,
  explain: (code: MathErrorCode) => Refusal = refusal,
): T {
  try {
    return calculation();
  } catch (error) {
    throw error instanceof MathError ? explain(error.code) : error;
  }
}

/** The result of `step`, or its refusal. */
export function attempt<T>(step: () => T): T | Refusal {
  try {
    return step();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}
