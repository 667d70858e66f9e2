import type { ReactElement } from "react";
import { type Market, type PricedToken, showValue } from "../chain/market";
import { percent, shortAmount } from "../lib/format";
import { TokenName } from "./TokenParts";

function Reserve({ market, token }: { market: Market; token: PricedToken }): ReactElement {
  const filled = Number(token.reserve) / Number(token.target);
  const gap = Math.abs(filled - 1);
  const standing = gap < 0.00005 ? "At" : `${percent(gap)} ${filled < 1 ? "below" : "above"}`;
  return (
    <li className="stack tight">
      <div className="row apart">
        <TokenName token={token} />
        <strong>{shortAmount(token.reserve, token.decimals)}</strong>
      </div>
      <div className={filled < 0.99 ? "gauge warn" : "gauge good"}>
        <div style={{ width: `${Math.min(filled, 2) * 50}%` }} />
      </div>
      <div className="row apart hint">
        <span>
          {standing} its target of {shortAmount(token.target, token.decimals)}
        </span>
        <span>{showValue(market, token.value)}</span>
      </div>
    </li>
  );
}

export function Reserves({ market }: { market: Market }): ReactElement {
  return (
    <section className="card" aria-label="Reserves">
      <div className="card-head">
        <h2>Reserves against targets</h2>
        <span className="hint">Buyers pay slippage below the target</span>
      </div>
      <ul className="stack">
        {market.tokens.map((token) => (
          <Reserve key={token.mint} market={market} token={token} />
        ))}
      </ul>
    </section>
  );
}
