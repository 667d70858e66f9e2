import type { Pool } from "@uamm/sdk";
import type { ReactElement, ReactNode } from "react";
import { allKnown, type Market, poolName, tokensOf } from "../chain/market";
import { abbreviate, ppm } from "../lib/format";
import { href, type Page } from "../lib/place";
import { PoolBadges } from "./PoolBadges";
import { KnownMark, TokenIcons } from "./TokenParts";

interface Props {
  /** The page of the pool to which the row leads. */
  page: Page;
  pool: Pool;
  /** Undefined until it has been read. */
  market: Market | undefined;
  mark?: ReactNode;
  /** The row's figures. */
  children: ReactNode;
}

/** One pool of a list. */
export function PoolRow({ page, pool, market, mark, children }: Props): ReactElement {
  const tokens = tokensOf(pool);
  return (
    <li>
      <a className="card pool-row" href={href(page, pool.address)}>
        <div className="row spacious">
          <TokenIcons tokens={tokens} />
          <div className="lines">
            <h2>{poolName(tokens)}</h2>
            <small>
              {ppm(pool.settings.feePpm)} fee · <code>{abbreviate(pool.address)}</code>
            </small>
            <div className="row wrap marks">
              {market ? <PoolBadges market={market} /> : <KnownMark known={allKnown(tokens)} />}
              {mark}
            </div>
          </div>
        </div>
        {children}
      </a>
    </li>
  );
}
