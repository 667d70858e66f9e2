import { findKnownFeed } from "@uamm/sdk";
import type { ReactElement } from "react";
import type { Market, PricedToken } from "../chain/market";
import { duration, sentence, unitPrice } from "../lib/format";
import { FeedWarnings } from "../pool/FeedWarnings";
import { powersOver, transferFeeOf } from "../pool/issuers";
import { FactsOf } from "../pool/PoolSettings";
import { showPrice } from "../pool/PriceTable";
import { describeSettings } from "../pool/settings";
import { KnownMark, TokenName } from "../pool/TokenParts";
import { AddressText } from "../ui/AddressText";
import { Fact } from "../ui/Facts";
import { Notice } from "../ui/Notice";

/** Everything that decides whether a token can be trusted, and how it is priced. */
export function TokenDetails({
  market,
  token,
}: {
  market: Market;
  token: PricedToken;
}): ReactElement {
  const { price, rate, ratePrice, refusal } = token;
  const [powers, fee] = [powersOver(token), transferFeeOf(token)];
  return (
    <section className="card" aria-label={`Token ${token.symbol}`}>
      <div className="row apart">
        <h2>
          <TokenName token={token} />
        </h2>
        <KnownMark known={Boolean(token.knownAs)} />
      </div>
      {refusal && !market.offline && (
        <Notice tone="warn" title="Not trading now">
          {sentence(refusal.message)}
        </Notice>
      )}
      <FeedWarnings assets={[token]} />
      <dl className="facts">
        {token.knownAs && <Fact label="Known as">{token.knownAs}</Fact>}
        <Fact label="Fair price" note={price && `${duration(Math.max(price.age, 0))} old`}>
          {showPrice(market, token)}
        </Fact>
        {rate && (
          <Fact label="Rate" note={ratePrice && `${duration(Math.max(ratePrice.age, 0))} old`}>
            {ratePrice ? unitPrice(ratePrice.value) : "No rate"}{" "}
            {findKnownFeed(token.feedId)?.name.split("/")[0]}
          </Fact>
        )}
        {price && (
          <Fact label="Bid and ask">
            {unitPrice(price.bid)} – {unitPrice(price.ask)}
          </Fact>
        )}
        <FactsOf described={describeSettings(market.pool, token.index)} />
        {fee && (
          <Fact label="Issuer’s transfer fee" tone="warn">
            {fee}
          </Fact>
        )}
      </dl>
      <dl className="facts stacked">
        <Fact label="Mint">
          <AddressText full what={`${token.symbol} mint`} text={token.mint} />
        </Fact>
        <Fact label="Pyth feed">
          <AddressText full what={`${token.symbol} feed`} text={token.feedId} />
        </Fact>
        {rate && (
          <Fact label="Pyth feed of its rate">
            <AddressText full what={`${token.symbol} rate feed`} text={rate.feedId} />
          </Fact>
        )}
        <Fact label="Issuer powers" tone={powers.length > 0 ? "warn" : undefined}>
          {powers.length > 0 ? `Can ${powers.join("; ")}` : "None over the pool’s tokens"}
        </Fact>
      </dl>
    </section>
  );
}
