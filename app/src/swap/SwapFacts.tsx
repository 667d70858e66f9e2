import type { SwapQuote } from "@uamm/sdk";
import { type ReactElement, useState } from "react";
import { fairPrice, type Pair } from "../chart/curve";
import { duration, exactTokens, figure, percent, tokens } from "../lib/format";
import { IssuerFees } from "../trade/IssuerFees";
import { toneOfCost } from "../trade/TradeForm";
import { Fact } from "../ui/Facts";
import { IconButton } from "../ui/Icon";

function FairPrice({ sell, buy }: Pair): ReactElement | null {
  const [turned, setTurned] = useState(false);
  const price = fairPrice({ sell, buy });
  if (!price || !sell.price || !buy.price) return null;
  // The dearer token comes first, as prices are usually said.
  const [one, other, rate] = price >= 1 !== turned ? [sell, buy, price] : [buy, sell, 1 / price];
  const age = Math.max(sell.price.age, buy.price.age, 0);
  const isStale = [sell, buy].some((token) => token.refusal?.code === "PriceStale");
  return (
    <>
      <Fact label="Fair price">
        <span className="address">
          <IconButton
            className="inline"
            icon="turn"
            label="Turn the price round"
            onClick={() => setTurned(!turned)}
          />
          1 {one.symbol} = {figure(rate)} {other.symbol}
        </span>
      </Fact>
      <Fact label="Price age" tone={isStale ? "warn" : undefined}>
        {duration(age)}
      </Fact>
    </>
  );
}

function Costs({ sell, buy, quote }: Pair & { quote: SwapQuote }): ReactElement {
  const { fair, spread, slippage, fee } = quote.breakdown;
  return (
    <>
      {Object.entries({ Spread: spread, Slippage: slippage, Fee: fee }).map(([label, atoms]) => {
        const part = Number(atoms) / Number(fair);
        return (
          <Fact key={label} label={label} note={percent(part)} tone={toneOfCost(part)}>
            {tokens(atoms, buy)}
          </Fact>
        );
      })}
      <IssuerFees
        transfers={[
          [sell, quote.input],
          [buy, quote.output],
        ]}
      />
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

/** The fair price, each thing that stands between it and the quote, and the limit. */
export function SwapFacts({
  sell,
  buy,
  quote,
}: Pair & { quote: SwapQuote | undefined }): ReactElement {
  return (
    <>
      <FairPrice sell={sell} buy={buy} />
      {quote && <Costs sell={sell} buy={buy} quote={quote} />}
    </>
  );
}
