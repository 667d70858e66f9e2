import { U64_MAX } from "./integers.js";

/** Why a calculation has no result. The program has an error of each name. */
export type MathErrorCode =
  | "Overflow"
  | "EmptyReserve"
  | "InsufficientLiquidity"
  | "InputSaturated"
  | "TooManyShares"
  | "InvalidSetting"
  | "PriceNotPositive"
  | "PriceExponentOutOfRange"
  | "PriceStale"
  | "PriceUncertain"
  | "SpreadTooWide";

/** A calculation with no result. Plans turn it into a refusal that names the token. */
export class MathError extends Error {
  constructor(readonly code: MathErrorCode) {
    super(code);
  }
}

/** The amount, if it fits the chain's 64 bits. */
export function fitting(amount: bigint): bigint {
  if (amount > U64_MAX) throw new MathError("Overflow");
  return amount;
}
