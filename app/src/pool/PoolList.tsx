import type { Pool } from "@uamm/sdk";
import { type ReactElement, useState } from "react";
import { poolName, showValue, tokensOf } from "../chain/market";
import { REFRESH, useMarket, usePools } from "../chain/queries";
import { abbreviate, ppm } from "../lib/format";
import { href } from "../lib/route";
import { RpcDown } from "../shell/Rpc";
import { Stat } from "../ui/Facts";
import { Placeholder } from "../ui/Notice";
import { NoPools } from "./PoolGate";
import { GainStat, PoolBadges } from "./PoolHeading";
import { TokenIcons } from "./TokenParts";

/** Each row costs the RPC a call. */
const PAGE_SIZE = 10;

function Row({ pool }: { pool: Pool }): ReactElement {
  const { market, failure } = useMarket(pool.address, REFRESH.list);
  const tokens = tokensOf(pool);
  const waiting = failure ? "No answer" : "…";
  return (
    <a className="card pool-row" href={href("pools", pool.address)}>
      <div className="row spacious">
        <TokenIcons tokens={tokens} />
        <div className="lines">
          <h2>{poolName(tokens)}</h2>
          <div className="row wrap">
            <code className="hint">{abbreviate(pool.address)}</code>
            <PoolBadges pool={market?.pool ?? pool} />
          </div>
        </div>
      </div>
      <dl className="stats">
        <Stat label="Total value">{market ? showValue(market, market.totalValue) : waiting}</Stat>
        {market ? <GainStat market={market} /> : <Stat label="Against holding">{waiting}</Stat>}
        <Stat label="Fee">{ppm(pool.settings.feePpm)}</Stat>
      </dl>
    </a>
  );
}

function matches(pool: Pool, search: string): boolean {
  const tokens = tokensOf(pool);
  const name = poolName(tokens).toLowerCase();
  const addresses = [pool.address, ...tokens.map(({ mint }) => mint)];
  const isIn = (word: string): boolean =>
    name.includes(word.toLowerCase()) || addresses.some((address) => address.startsWith(word));
  return search.split(/[\s/]+/).every(isIn);
}

export function PoolList(): ReactElement {
  const { data: pools, failureReason } = usePools();
  const [search, setSearch] = useState("");
  const [shown, setShown] = useState(PAGE_SIZE);
  if (!pools)
    return failureReason ? (
      <RpcDown error={failureReason} />
    ) : (
      <Placeholder busy title="Finding pools…" />
    );
  if (pools.length === 0) return <NoPools />;

  const found = pools.filter((pool) => matches(pool, search));
  return (
    <div className="stack">
      <div className="card-head">
        <div>
          <h1>Pools</h1>
          <p className="hint">
            Anyone can create one. “Known” means that every mint is priced by its own Pyth feed.
          </p>
        </div>
        <input
          className="text-field search"
          type="search"
          aria-label="Search pools"
          placeholder="Token, mint or pool address"
          value={search}
          onChange={(event) => setSearch(event.target.value)}
        />
      </div>
      <ul className="stack tight">
        {found.slice(0, shown).map((pool) => (
          <li key={pool.address}>
            <Row pool={pool} />
          </li>
        ))}
      </ul>
      {found.length === 0 && (
        <p role="status">No pool matches. Try a symbol such as SOL, or paste an address.</p>
      )}
      {found.length > shown && (
        <button type="button" className="button" onClick={() => setShown(shown + PAGE_SIZE)}>
          Show more ({found.length - shown} left)
        </button>
      )}
    </div>
  );
}
