import type { SwapQuote } from "@uamm/sdk";
import { type ReactElement, useState } from "react";
import { isStale, type Market } from "../chain/market";
import { fairPrice, type Pair } from "../chart/curve";
import { duration, exactTokens, figure, percent, tokens, whole } from "../lib/format";
import { IssuerFees } from "../trade/IssuerFees";
import { NetworkFee } from "../trade/NetworkFee";
import { toneOfCost } from "../trade/TradeForm";
import { Fact } from "../ui/Facts";
import { IconButton } from "../ui/Icon";

/** All that the trader loses against the fair price, in atoms of the token bought and as a part. */
export function totalCost({ breakdown, input, amountOut }: SwapQuote): {
  atoms: bigint;
  part: number;
} {
  // The breakdown starts from what reaches the pool, after any transfer fee.
  const fair = (breakdown.fair * input.sent) / input.received;
  return { atoms: fair - amountOut, part: Number(fair - amountOut) / Number(fair) };
}

function Rates({ sell, buy, quote }: Pair & { quote: SwapQuote | undefined }): ReactElement | null {
  const [turned, setTurned] = useState(false);
  const fair = fairPrice({ sell, buy });
  if (!fair || !sell.price || !buy.price) return null;
  // The dearer token comes first, as prices are usually said.
  const inWords = (rate: number): string =>
    fair >= 1 !== turned
      ? `1 ${sell.symbol} = ${figure(rate)} ${buy.symbol}`
      : `1 ${buy.symbol} = ${figure(1 / rate)} ${sell.symbol}`;
  return (
    <>
      {quote && (
        <Fact label="Your rate">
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
      <Fact label="Price age" tone={[sell, buy].some(isStale) ? "warn" : undefined}>
        {duration(Math.max(sell.price.age, buy.price.age, 0))}
      </Fact>
    </>
  );
}

function Costs({ sell, buy, quote }: Pair & { quote: SwapQuote }): ReactElement {
  const { fair, spread, slippage, fee } = quote.breakdown;
  const parts = { Spread: spread, "Price impact": slippage, "Pool’s fee": fee };
  const total = totalCost(quote);
  return (
    <>
      <Fact label="Total cost" note={percent(total.part)} tone={toneOfCost(total.part)} ruled>
        {tokens(total.atoms, buy)}
      </Fact>
      {Object.entries(parts).map(([label, atoms]) => (
        <Fact key={label} label={label} note={percent(Number(atoms) / Number(fair))} inset>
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
      <NetworkFee quote={quote} />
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

/** The trader's rate, the fair price, each thing that stands between them, and the limit. */
export function SwapFacts({
  market,
  sell,
  buy,
  quote,
}: Pair & { market: Market; quote: SwapQuote | undefined }): ReactElement {
  const isLive = market.guard === "live";
  return (
    <>
      <Rates sell={sell} buy={buy} quote={quote} />
      {market.guard !== "off" && (
        <Fact label="Priced by" tone={isLive ? undefined : "warn"}>
          {isLive ? "Pyth and the guard" : "Pyth alone: the guard has lapsed"}
        </Fact>
      )}
      {quote && <Costs sell={sell} buy={buy} quote={quote} />}
    </>
  );
}
