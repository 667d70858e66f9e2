import type { RentDue } from "@uamm/sdk";
import type { Attempt } from "../chain/attempt";
import { type Market, SHARES, type Token } from "../chain/market";
import type { Funds } from "../chain/queries";
import { SOL, tokens } from "../lib/format";
import { balanceOf, isSol, keptLamports, spendable } from "./funds";
import { wordingOf } from "./wording";

/** What a form would take from the wallet. */
export interface Spending {
  /** The most that it can take of each of the pool's tokens. */
  amounts?: readonly bigint[];
  /** Whether those amounts are a slippage limit, and so more than is quoted. */
  isLimit?: boolean;
  shares?: bigint;
}

/** The SOL that a form's transactions need for themselves. */
export interface Overhead extends RentDue {
  /** Undefined until it has been estimated. */
  fee: bigint | undefined;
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

function lackOfToken(funds: Funds, token: Token, need: bigint, isLimit: boolean): Obstacle {
  const have = balanceOf(funds, token);
  const needs = isLimit
    ? `can take up to ${tokens(need, token)} at your slippage limit,`
    : `needs ${tokens(need, token)}`;
  const kept =
    isSol(token) && have > 0n
      ? `, of which ${tokens(keptLamports(funds), SOL)} stays for fees and rent`
      : "";
  return {
    title: `Not enough ${token.symbol}`,
    advice: `This ${needs} and you have ${tokens(have, token)}${kept}. Lower the amount${isLimit ? " or the limit" : ""}, or add some to your wallet.`,
  };
}

function lackOfSol(funds: Funds, paidIn: bigint, overhead: Overhead): Obstacle | undefined {
  const { paid, spare, fee = SIGNATURE_FEE_LAMPORTS } = overhead;
  if (paidIn + paid + spare + fee <= funds.lamports) return undefined;
  const beside = paidIn > 0n ? ` beside the ${tokens(paidIn, SOL)} that you pay in` : "";
  return {
    title: "Not enough SOL",
    advice: `The network’s fee and rent need ${tokens(paid + spare + fee, SOL)}${beside}, and you have ${tokens(funds.lamports, SOL)}. Of that, ${tokens(spare, SOL)} stays in your wallet.`,
  };
}

export function walletObstacle(
  market: Market,
  funds: Funds | undefined,
  { amounts = [], isLimit = false, shares = 0n }: Spending,
  overhead: Overhead | undefined,
): Obstacle | undefined {
  if (!funds || !overhead) return { title: "Reading your balances…" };
  if (shares > funds.shares) {
    return {
      title: "Not enough shares",
      advice: `You have ${tokens(funds.shares, SHARES)}. Lower the amount, or use Max.`,
    };
  }
  const needOf = (token: Token | undefined): bigint => (token && amounts[token.index]) ?? 0n;
  const short = market.tokens.find((token) => needOf(token) > spendable(funds, token));
  return short
    ? lackOfToken(funds, short, needOf(short), isLimit)
    : lackOfSol(funds, needOf(market.tokens.find(isSol)), overhead);
}
