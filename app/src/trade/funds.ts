import { type Balances, WRAPPED_SOL } from "@uamm/sdk";
import type { Token } from "../chain/market";

/** 0.01 SOL: the fee, and the rent of the token accounts that a transaction may open. */
export const KEPT_LAMPORTS = 10_000_000n;

export function isSol(token: Token): boolean {
  return token.mint === WRAPPED_SOL;
}

export function balanceOf(balances: Balances, token: Token): bigint {
  return balances.tokens[token.index] ?? 0n;
}

/** The most that can be paid in a token. */
export function spendable(balances: Balances, token: Token): bigint {
  const left = balanceOf(balances, token) - (isSol(token) ? KEPT_LAMPORTS : 0n);
  return left > 0n ? left : 0n;
}
