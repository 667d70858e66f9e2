import type { LiquidityQuote } from "@uamm/sdk";
import { listed, type Market, valueNumber, worthOfAll } from "../chain/market";
import { listOf, whole } from "../lib/format";
import { keeperPrice, largeLoss, type Loss } from "../trade/loss";

/** A pool is opened on a page of its own. */
export type FormQuote = Exclude<LiquidityQuote, { kind: "openPool" }>;

/** What a deposit or a withdrawal loses. */
export interface Cost {
  /** Against the proportional way, in the quote currency, or null where a token has no price. */
  value: number | null;
  /** That value, as a part of what the user gives up. */
  part: number;
  /** The tokens that are left to the other holders, in words. */
  givenUp: string[];
  /** It also counts what the tokens' issuers take. */
  loss: Loss | undefined;
}

export function isDeposit({ kind }: FormQuote): boolean {
  return kind === "addLiquidity" || kind === "addProportional";
}

/** How much more a priced quote loses at the keeper's prices than at Pyth's. */
function lagOf(market: Market, quote: FormQuote): number {
  const isIn = isDeposit(quote);
  const part = Number(quote.shares) / Number(isIn ? quote.supply : market.pool.supply);
  const lags = market.tokens.map((token) => {
    const { sent = 0n, received = 0n } = quote.transfers[token.index] ?? {};
    // The atoms that the user gives up, less those that their shares stand for.
    const atoms = isIn
      ? Number(received) - part * Number(token.reserve + received)
      : part * Number(token.reserve) - Number(sent);
    const gap = keeperPrice(market, token) - (token.price?.fair ?? NaN);
    return atoms * whole(1n, token.decimals) * gap;
  });
  return (
    Math.max(
      lags.reduce((a, b) => a + b),
      0,
    ) || 0
  );
}

export function costOf(market: Market, quote: FormQuote): Cost {
  const worth = (amounts: readonly bigint[]): number | null => {
    const value = worthOfAll(market, amounts);
    return value === null ? null : valueNumber(value);
  };
  const moved = worth(quote.amounts) ?? 0;
  const partOf = (lost: number): number => lost && lost / (isDeposit(quote) ? moved : moved + lost);

  if (quote.kind === "removeLiquidity" && quote.forgo.length > 0) {
    const amounts = market.tokens.map(({ index, reserve }) =>
      quote.forgo.includes(index) ? (reserve * quote.shares) / market.pool.supply : 0n,
    );
    const [value, givenUp] = [worth(amounts), listed(market, amounts)];
    const loss = {
      title: `This gives up ${listOf(givenUp) || "a token"} for good`,
      advice: "The other providers keep what you give up, even if it can move again later.",
    };
    return { value, part: partOf(value ?? 0), givenUp, loss };
  }

  const issuer = worth(quote.transfers.map(({ sent, received }) => sent - received)) ?? 0;
  if (!("cost" in quote)) {
    return { value: 0, part: 0, givenUp: [], loss: largeLoss(partOf(issuer), { issuer }) };
  }
  const [cost, lag] = [valueNumber(quote.cost), lagOf(market, quote)];
  const { spread = 0n, slippage = 1n, fee = 0n } = quote.breakdown ?? {};
  const share = (atoms: bigint): number =>
    (cost * Number(atoms)) / (Number(spread + slippage + fee) || 1);
  const causes = { spread: share(spread), impact: share(slippage), fee: share(fee), lag, issuer };
  const value = cost + lag;
  return {
    value,
    part: partOf(value),
    givenUp: [],
    loss: largeLoss(partOf(value + issuer), causes),
  };
}
