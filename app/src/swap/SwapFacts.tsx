import type { SwapQuote } from "@uamm/sdk";
import { type ReactElement, useState } from "react";
import { isStale, type Market } from "../chain/market";
import { fairPrice, type Pair } from "../chart/curve";
import { duration, exactTokens, figure, percent, tokens, whole } from "../lib/format";
import { IssuerFees } from "../trade/IssuerFees";
import { keeperPrice, toneOfCost } from "../trade/loss";
import { NetworkCosts } from "../trade/NetworkCosts";
import { Fact } from "../ui/Facts";
import { IconButton } from "../ui/Icon";
import { costOf } from "./costs";

/** A keeper is often a little ahead of Pyth. From this part of the price, its own is shown. */
const NOTABLE_GAP = 0.001;

const PRICED_BY = {
  live: "Pyth and the guard",
  lapsed: "Pyth alone: the guard has lapsed",
  unknown: "Not known without the RPC",
};

function Prices({
  market,
  sell,
  buy,
  quote,
}: Pair & { market: Market; quote: SwapQuote | undefined }): ReactElement | null {
  const [turned, setTurned] = useState(false);
  const fair = fairPrice({ sell, buy });
  if (!fair || !sell.price || !buy.price) return null;
  const posted = keeperPrice(market, sell) / keeperPrice(market, buy);
  // The dearer token comes first, as prices are usually said.
  const inWords = (price: number): string =>
    fair >= 1 !== turned
      ? `1 ${sell.symbol} = ${figure(price)} ${buy.symbol}`
      : `1 ${buy.symbol} = ${figure(1 / price)} ${sell.symbol}`;
  return (
    <>
      {quote && (
        <Fact label="Your price">
          {inWords(whole(quote.amountOut, buy.decimals) / whole(quote.amountIn, sell.decimals))}
        </Fact>
      )}
      <Fact label="Fair price">
        <span className="address">
          <IconButton
            className="inline"
            icon="turn"
            label="Turn the price round"
            onClick={() => setTurned(!turned)}
          />
          {inWords(fair)}
        </span>
      </Fact>
      {Math.abs(posted / fair - 1) >= NOTABLE_GAP && posted > 0 && posted < Infinity && (
        <Fact label="Keeper’s price" tone="warn">
          {inWords(posted)}
        </Fact>
      )}
      <Fact label="Price age" tone={[sell, buy].some(isStale) ? "warn" : undefined}>
        {duration(Math.max(sell.price.age, buy.price.age, 0))}
      </Fact>
    </>
  );
}

function Costs({
  market,
  sell,
  buy,
  quote,
}: Pair & { market: Market; quote: SwapQuote }): ReactElement {
  const { fair, spread, slippage, fee } = quote.breakdown;
  const total = costOf(market, { sell, buy }, quote);
  const lag = total.lag > 0n && { "Pyth’s lag": total.lag };
  const parts = { ...lag, Spread: spread, "Price impact": slippage, "Pool’s fee": fee };
  return (
    <>
      <Fact label="Total cost" note={percent(total.part)} tone={toneOfCost(total.part)} ruled>
        {tokens(total.atoms, buy)}
      </Fact>
      {Object.entries(parts).map(([label, atoms]) => (
        <Fact
          key={label}
          label={label}
          note={percent(Number(atoms) / Number(fair + total.lag))}
          inset
        >
          {tokens(atoms, buy)}
        </Fact>
      ))}
      <IssuerFees
        inset
        transfers={[
          [sell, quote.input],
          [buy, quote.output],
        ]}
      />
      <NetworkCosts quote={quote} />
      {quote.kind === "swapExactIn" ? (
        <Fact label="Least received" tone="strong">
          {exactTokens(quote.minOut, buy)}
        </Fact>
      ) : (
        <Fact label="Most paid" tone="strong">
          {exactTokens(quote.maxIn, sell)}
        </Fact>
      )}
    </>
  );
}

/** The trader's price, the fair price, each thing that stands between them, and the limit. */
export function SwapFacts({
  market,
  sell,
  buy,
  quote,
}: Pair & { market: Market; quote: SwapQuote | undefined }): ReactElement {
  return (
    <>
      <Prices market={market} sell={sell} buy={buy} quote={quote} />
      {market.guard !== "off" && (
        <Fact label="Priced by" tone={market.guard === "live" ? undefined : "warn"}>
          {PRICED_BY[market.guard]}
        </Fact>
      )}
      {quote && <Costs market={market} sell={sell} buy={buy} quote={quote} />}
    </>
  );
}
