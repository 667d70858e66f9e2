import type { Pool } from "@uamm/sdk";
import { type ReactElement, useState } from "react";
import { poolName, tokensOf } from "../chain/market";
import { useOverviews, usePools } from "../chain/queries";
import { HistoryMark, PoolFigures } from "../history/PoolFigures";
import { href } from "../lib/place";
import { RpcDown } from "../shell/Rpc";
import { Placeholder } from "../ui/Notice";
import { NoPools } from "./PoolGate";
import { PoolRow } from "./PoolRow";

const PAGE_SIZE = 10;

function Rows({ pools }: { pools: readonly Pool[] }): ReactElement {
  const { data, failureReason } = useOverviews(pools);
  return (
    <ul className="stack tight">
      {pools.map((pool) => {
        const found = data?.get(pool.address);
        const mark = found && <HistoryMark {...found} />;
        return (
          <PoolRow key={pool.address} page="pools" pool={pool} market={found?.market} mark={mark}>
            {found ? (
              <PoolFigures {...found} />
            ) : (
              <p className="hint">{failureReason ? "No answer. Trying again…" : "Reading…"}</p>
            )}
          </PoolRow>
        );
      })}
    </ul>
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
        <div className="intro">
          <h1>Pools</h1>
          <p className="hint">
            The return against holding counts losses as well as fees. “Known” means that every mint
            is priced by its own Pyth feed.
          </p>
        </div>
        <div className="row search">
          <input
            className="text-field"
            type="search"
            aria-label="Search pools"
            placeholder="Token or address"
            value={search}
            onChange={(event) => setSearch(event.target.value)}
          />
          <a className="button" href={href("create")}>
            Create a pool
          </a>
        </div>
      </div>
      <Rows pools={found.slice(0, shown)} />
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
