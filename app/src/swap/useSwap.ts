import { formatAmount, quoteSwapExactIn, quoteSwapExactOut, type SwapQuote } from "@uamm/sdk";
import { useState } from "react";
import { type Market, type PricedToken, tokenAt } from "../chain/market";
import { type Amount, readAmount } from "../lib/amount";
import { type Attempt, attempt } from "../trade/attempt";
import { useSlippageBps } from "../trade/SlippageLimit";

type Side = "sell" | "buy";

/** One of the two boxes of a swap. */
export interface SwapSide {
  token: PricedToken;
  text: string;
  amount: Amount;
  onText: (text: string) => void;
  onPick: (index: number) => void;
}

export interface Swap extends Attempt<SwapQuote>, Record<Side, SwapSide> {
  flip: () => void;
  clear: () => void;
}

const OTHER = { sell: "buy", buy: "sell" } as const;

/** A swap being typed. The amount that was typed last is exact, and the other follows the price. */
export function useSwap(market: Market): Swap {
  const [pair, setPair] = useState({ sell: 0, buy: 1 });
  const [typed, setTyped] = useState<{ side: Side; text: string }>({ side: "sell", text: "" });
  const slippageBps = useSlippageBps();

  const amount = readAmount(typed.text, tokenAt(market.tokens, pair[typed.side]).decimals);
  const atoms = amount.atoms ?? 0n;
  const outcome = attempt<SwapQuote>(() =>
    typed.side === "sell"
      ? quoteSwapExactIn(market.snapshot, { ...pair, amountIn: atoms, slippageBps })
      : quoteSwapExactOut(market.snapshot, { ...pair, amountOut: atoms, slippageBps }),
  );

  // The typed amount stays with its token.
  const flip = (): void => {
    setPair({ sell: pair.buy, buy: pair.sell });
    setTyped({ ...typed, side: OTHER[typed.side] });
  };
  const sideOf = (side: Side, quoted: bigint | undefined): SwapSide => {
    const token = tokenAt(market.tokens, pair[side]);
    const follows = {
      text: quoted ? formatAmount(quoted, token.decimals) : "",
      amount: { atoms: quoted },
    };
    return {
      token,
      ...(side === typed.side ? { text: typed.text, amount } : follows),
      onText: (text) => setTyped({ side, text }),
      onPick: (index) =>
        index === pair[OTHER[side]] ? flip() : setPair({ ...pair, [side]: index }),
    };
  };

  return {
    ...outcome,
    sell: sideOf("sell", outcome.quote?.amountIn),
    buy: sideOf("buy", outcome.quote?.amountOut),
    flip,
    // Something typed since the swap was sent is left alone.
    clear: () => setTyped((now) => (now === typed ? { side: "sell", text: "" } : now)),
  };
}
