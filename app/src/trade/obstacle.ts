import type { Balances } from "@uamm/sdk";
import { type Market, SHARES } from "../chain/market";
import { SOL, tokens } from "../lib/format";
import type { Attempt } from "./attempt";
import { balanceOf, isSol, KEPT_LAMPORTS, spendable } from "./funds";
import { wordingOf } from "./wording";

/** What a form would take from the wallet. */
export interface Spending {
  /** One amount for each of the pool's tokens. */
  amounts?: readonly bigint[];
  shares?: bigint;
}

/** Why a form cannot be sent: a few words for its button, and what to do about it. */
export interface Obstacle {
  title: string;
  advice?: string;
}

const SIGNATURE_FEE_LAMPORTS = 5_000n;

export function poolObstacle(
  market: Market,
  { refusal, most }: Attempt<unknown>,
): Obstacle | undefined {
  if (market.offline) return { title: "Waiting for the RPC" };
  return refusal && wordingOf(refusal, { most, isNew: market.pool.supply === 0n });
}

export function walletObstacle(
  market: Market,
  balances: Balances | undefined,
  { amounts = [], shares = 0n }: Spending,
): Obstacle | undefined {
  if (!balances) return { title: "Reading your balances…" };
  if (shares > balances.shares) {
    return {
      title: "Not enough shares",
      advice: `You have ${tokens(balances.shares, SHARES)}. Lower the amount, or use Max.`,
    };
  }
  const short = market.tokens.find(
    (token) => (amounts[token.index] ?? 0n) > spendable(balances, token),
  );
  if (short) {
    const [need, have] = [amounts[short.index] ?? 0n, balanceOf(balances, short)];
    const fees = isSol(short) ? `, of which ${tokens(KEPT_LAMPORTS, SOL)} stays for fees` : "";
    return {
      title: `Not enough ${short.symbol}`,
      advice: `This needs ${tokens(need, short)} and you have ${tokens(have, short)}${have > 0n ? fees : ""}. Lower the amount, or add some to your wallet.`,
    };
  }
  if (balances.lamports < SIGNATURE_FEE_LAMPORTS) {
    return {
      title: "No SOL for the network’s fee",
      advice: `Add about ${tokens(KEPT_LAMPORTS, SOL)} to your wallet.`,
    };
  }
  return undefined;
}
