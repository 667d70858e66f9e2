import type { ReactElement } from "react";
import { type Market, poolName } from "../chain/market";
import { PriceChart } from "../chart/PriceChart";
import { HistoryChart } from "../history/HistoryChart";
import { PoolSummary } from "../history/PoolFigures";
import { href } from "../lib/place";
import { NextSteps } from "../manage/NextSteps";
import { AtRisk } from "../pool/AtRisk";
import { PoolBadges } from "../pool/PoolBadges";
import { PoolSettings } from "../pool/PoolSettings";
import { Reserves } from "../pool/Reserves";
import { TokenIcons, UnknownTokens } from "../pool/TokenParts";
import { PoolWarnings } from "../provider/PoolWarnings";
import { useSwap } from "../swap/useSwap";
import { TokenPicker } from "../trade/TokenField";
import { AddressText } from "../ui/AddressText";
import { Icon } from "../ui/Icon";
import { Glossary } from "./Glossary";
import { TokenDetails } from "./TokenDetails";
import { Trades } from "./Trades";

/** The chart, for any pair and any amount that is typed above it. */
function PairChart({ market }: { market: Market }): ReactElement {
  const { sell, buy, quote } = useSwap(market);
  return (
    <PriceChart market={market} sell={sell.token} buy={buy.token} trade={quote}>
      <div className="row wrap">
        <input
          className="text-field size"
          aria-label="Amount to mark"
          placeholder="Amount"
          inputMode="decimal"
          aria-invalid={Boolean(sell.amount.error)}
          value={sell.text}
          onChange={(event) => sell.onText(event.target.value)}
        />
        <TokenPicker market={market} token={sell.token} purpose="Token sold" onPick={sell.onPick} />
        <span className="hint">for</span>
        <TokenPicker market={market} token={buy.token} purpose="Token bought" onPick={buy.onPick} />
      </div>
      {sell.amount.error && (
        <p className="hint invalid" role="alert">
          {sell.amount.error}
        </p>
      )}
    </PriceChart>
  );
}

export function PoolPage({ market }: { market: Market }): ReactElement {
  const { pool, tokens } = market;
  return (
    <>
      <a className="row back" href={href("pools")}>
        <Icon name="back" /> All pools
      </a>
      <div className="card-head">
        <div className="row spacious">
          <TokenIcons tokens={tokens} />
          <div className="lines">
            <h1>{poolName(tokens)}</h1>
            <div className="row wrap">
              <AddressText what="pool’s address" text={pool.address} />
              <PoolBadges market={market} />
            </div>
          </div>
        </div>
        <div className="row wrap">
          <a className="button" href={href("liquidity", pool.address)}>
            Deposit or withdraw
          </a>
          <a className="button primary" href={href("swap", pool.address)}>
            Swap here
          </a>
        </div>
      </div>
      <UnknownTokens tokens={tokens} />
      <NextSteps market={market} />
      <AtRisk market={market} />
      <PoolWarnings market={market} />
      <PoolSummary market={market} />
      <div className="columns wide-first">
        <div className="stack">
          <HistoryChart market={market} />
          <PairChart market={market} />
        </div>
        <div className="stack">
          <Reserves market={market} />
          <PoolSettings market={market} />
        </div>
      </div>
      <Trades market={market} />
      <div className="tiles">
        {tokens.map((token) => (
          <TokenDetails key={token.mint} market={market} token={token} />
        ))}
      </div>
      <Glossary />
    </>
  );
}
