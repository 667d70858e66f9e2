import {
  formatAmount,
  type Pool,
  quoteSwapExactIn,
  quoteSwapExactOut,
  type SwapQuote,
} from "@uamm/sdk";
import { type Attempt, attemptAmount } from "../chain/attempt";
import { findToken, type Market, type PricedToken, tokenAt } from "../chain/market";
import { type Amount, readAmount } from "../lib/amount";
import { tokens } from "../lib/format";
import { type Fields, useForm } from "../lib/place";
import { useSlippageBps } from "../trade/SlippageLimit";

type Side = "sell" | "buy";
type Pair = Record<Side, PricedToken>;

/** One of the two boxes of a swap. */
export interface SwapSide {
  token: PricedToken;
  text: string;
  amount: Amount;
  onText: (text: string) => void;
  onPick: (index: number) => void;
  /** Chooses a token that only other pools hold. */
  onPickOther: (mint: string) => void;
}

export interface Swap extends Attempt<SwapQuote>, Record<Side, SwapSide> {
  /** Whether the link names a pair that the pool lacks. Its amount is then left out. */
  isLinkWrong: boolean;
  flip: () => void;
}

const OTHER = { sell: "buy", buy: "sell" } as const;
/** The field of the URL that holds each side's amount. */
const AMOUNTS = { sell: "pay", buy: "receive" } as const;

/** What a form's fields mean in one pool. */
interface Reading {
  pair: Pair;
  isLinkWrong: boolean;
  typedSide: Side;
  typed: string;
  amount: Amount;
  outcome: Attempt<SwapQuote>;
}

export function readSwap(market: Market, fields: Fields, slippageBps: number): Reading {
  const named = { sell: findToken(market, fields.sell), buy: findToken(market, fields.buy) };
  const firstBut = (token: PricedToken | undefined): PricedToken =>
    tokenAt(market.tokens, token?.index === 0 ? 1 : 0);
  const sell = named.sell ?? firstBut(named.buy);
  const pair: Pair = { sell, buy: named.buy && named.buy !== sell ? named.buy : firstBut(sell) };
  const isLinkWrong = (["sell", "buy"] as const).some((s) => fields[s] && named[s] !== pair[s]);

  const typedSide = fields.receive && !fields.pay ? "buy" : "sell";
  const typed = isLinkWrong ? "" : (fields[AMOUNTS[typedSide]] ?? "");
  const amount = readAmount(typed, pair[typedSide].decimals);
  const request = { sell: pair.sell.index, buy: pair.buy.index, slippageBps };
  const outcome = attemptAmount<SwapQuote>(
    amount.atoms ?? 0n,
    (atoms) =>
      typedSide === "sell"
        ? quoteSwapExactIn(market.snapshot, { ...request, amountIn: atoms })
        : quoteSwapExactOut(market.snapshot, { ...request, amountOut: atoms }),
    (atoms) => tokens(atoms, pair[typedSide]),
  );
  return { pair, isLinkWrong, typedSide, typed, amount, outcome };
}

/** How a form that names no pool came by its own. */
export interface Search {
  /** Every open pool of known tokens, the largest first. */
  known: readonly Pool[];
  /** The mints of `sell` and `buy`, which the URL need not name. */
  pair: Fields;
  compared: number;
}

/** A swap being typed. The amount that was typed last is exact, and the other follows the price. */
export function useSwap(market: Market, search?: Search): Swap {
  const { fields, change } = useForm();
  const reading = readSwap(market, { ...fields, ...search?.pair }, useSlippageBps());
  const { pair, isLinkWrong, typedSide, typed, amount, outcome } = reading;

  const write = ({ sell, buy }: Pair, side: Side, text: string): void =>
    change({ sell: sell.mint, buy: buy.mint, [AMOUNTS[side]]: text, [AMOUNTS[OTHER[side]]]: "" });
  // The typed amount stays with its token.
  const flip = (): void => write({ sell: pair.buy, buy: pair.sell }, OTHER[typedSide], typed);
  // Where no pool has the new pair, the other token changes too, and its amount does not carry over.
  const pickOther = (side: Side, mint: string): void => {
    const [other, kept] = [OTHER[side], pair[OTHER[side]].mint];
    const holdings = (search?.known ?? []).map(({ assets }) => assets.map((a): string => a.mint));
    const isPaired = holdings.some((mints) => mints.includes(mint) && mints.includes(kept));
    const partner = holdings.find((mints) => mints.includes(mint))?.find((each) => each !== mint);
    const text = isPaired || typedSide === side ? typed : "";
    const amounts = { [AMOUNTS[typedSide]]: text, [AMOUNTS[OTHER[typedSide]]]: "" };
    change({ [side]: mint, [other]: isPaired ? kept : partner, ...amounts });
  };
  const sideOf = (side: Side, quoted: bigint | undefined): SwapSide => {
    const token = pair[side];
    const follows = {
      text: quoted ? formatAmount(quoted, token.decimals) : "",
      amount: { atoms: quoted },
    };
    return {
      token,
      ...(side === typedSide ? { text: typed, amount } : follows),
      onText: (text) => write(pair, side, text),
      onPickOther: (mint) => pickOther(side, mint),
      onPick: (index) =>
        index === pair[OTHER[side]].index
          ? flip()
          : write({ ...pair, [side]: tokenAt(market.tokens, index) }, typedSide, typed),
    };
  };

  return {
    ...outcome,
    sell: sideOf("sell", outcome.quote?.amountIn),
    buy: sideOf("buy", outcome.quote?.amountOut),
    isLinkWrong,
    flip,
  };
}
