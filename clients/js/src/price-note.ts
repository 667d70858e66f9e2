// Events carry no price, so a deposit or a withdrawal can note the prices of its moment in a memo.
// Only the provider's own signature vouches for them, and only their own figures use them.

import { getUtf8Encoder, type Address, type Instruction } from "@solana/kit";

import { formatAmount } from "./amount.js";
import { linesOf } from "./logs.js";
import { worth } from "./math/value.js";

const MEMO_PROGRAM = "MemoSq4gqABAXKb96qnH8TysNcWxMyWCqXgDLGmfcHr" as Address;
const NOTE = /UAMM prices((?: \d{1,32}(?:\.\d{1,30})?){2,8})(?="|$)/;

/** A whole token is worth `price · 10^exponent`. */
export type FairPrice = { readonly price: bigint; readonly exponent: number };

/** What `amount` of a token is worth at a price, rounded down. */
export function worthAt({ price, exponent }: FairPrice, decimals: number, amount: bigint): bigint {
  return worth(amount, { fair: price, power: exponent - decimals });
}

/** A memo of each asset's price. */
export function priceNote(prices: readonly FairPrice[]): Instruction {
  const texts = prices.map(({ price, exponent }) =>
    formatAmount(price * 10n ** BigInt(Math.max(exponent, 0)), Math.max(-exponent, 0)),
  );
  const data = getUtf8Encoder().encode(`UAMM prices ${texts.join(" ")}`);
  return { programAddress: MEMO_PROGRAM, data };
}

/** The prices that a transaction's log notes, or null where it has no note or several. */
export function parsePriceNote(logs: readonly string[]): FairPrice[] | null {
  const [note, second] = linesOf(logs, MEMO_PROGRAM).flatMap((line) => NOTE.exec(line)?.[1] ?? []);
  if (!note || second) return null;
  return note
    .trim()
    .split(" ")
    .map((text) => {
      const [whole, fraction = ""] = text.split(".");
      return { price: BigInt(whole + fraction), exponent: 0 - fraction.length };
    });
}
