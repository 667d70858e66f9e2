import type { SwapQuote } from "@uamm/sdk";
import type { ReactElement } from "react";
import type { Market } from "../chain/market";
import { PriceChart } from "../chart/PriceChart";
import { tokens } from "../lib/format";
import { PriceTable } from "../pool/PriceTable";
import { TokenField } from "../trade/TokenField";
import { TradeCard } from "../trade/TradeCard";
import { type Offer, TradeForm } from "../trade/TradeForm";
import { IconButton } from "../ui/Icon";
import { SwapFacts } from "./SwapFacts";
import { type Swap, useSwap } from "./useSwap";

function offerOf(market: Market, swap: Swap, quote: SwapQuote): Offer {
  const [sell, buy] = [swap.sell.token, swap.buy.token];
  const { amountIn, amountOut, breakdown, input } = quote;
  // The breakdown starts from what reaches the pool, after any transfer fee.
  const fair = (Number(breakdown.fair) * Number(input.sent)) / Number(input.received);
  return {
    quote,
    spending: { amounts: market.tokens.map((token) => (token === sell ? amountIn : 0n)) },
    cost: 1 - Number(amountOut) / fair,
    summary: `Swap ${tokens(amountIn, sell)} for ${tokens(amountOut, buy)}.`,
    describe: ({ events }) => {
      const event = events?.find((event) => event.name === "Swapped");
      return (
        event &&
        `Swapped ${tokens(event.input.sent, sell)} for ${tokens(event.output.received, buy)}.`
      );
    },
    onConfirmed: swap.clear,
  };
}

export function SwapPage({ market }: { market: Market }): ReactElement {
  const swap = useSwap(market);
  const { quote, refusal } = swap;
  const { onPick: pickSold, ...sell } = swap.sell;
  const { onPick: pickBought, ...buy } = swap.buy;
  return (
    <div className="columns">
      <TradeCard market={market} page="swap" title="Swap">
        <TradeForm
          market={market}
          involved={[sell.token, buy.token]}
          verb="Swap"
          offer={quote && offerOf(market, swap, quote)}
          refusal={refusal}
          mistyped={Boolean(sell.amount.error ?? buy.amount.error)}
          preview={<SwapFacts sell={sell.token} buy={buy.token} quote={quote} />}
        >
          <div className="pair">
            <TokenField
              market={market}
              label="You pay"
              picker={{ purpose: "Token to pay", onPick: pickSold }}
              {...sell}
            />
            <IconButton
              className="flip"
              icon="flip"
              label="Switch the two tokens"
              onClick={swap.flip}
            />
            <TokenField
              market={market}
              label="You receive"
              picker={{ purpose: "Token to receive", onPick: pickBought }}
              onMax={null}
              {...buy}
            />
          </div>
        </TradeForm>
      </TradeCard>
      <div className="stack">
        <PriceChart market={market} sell={sell.token} buy={buy.token} trade={quote} />
        <PriceTable market={market} />
      </div>
    </div>
  );
}
