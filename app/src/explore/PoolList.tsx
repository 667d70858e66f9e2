import { CATALOGUE, type Pool } from "@uamm/sdk";
import { type ReactElement, useState } from "react";
import { tokensOf } from "../chain/market";
import { useOverviews, usePools } from "../chain/queries";
import { RpcDown, RpcLate } from "../chain/Rpc";
import { FiguresNote, HistoryMark, PoolFigures } from "../history/PoolFigures";
import { href, useForm } from "../lib/place";
import { NoPools } from "../pool/PoolGate";
import { PoolRow } from "../pool/PoolRow";
import { Placeholder } from "../ui/Notice";
import { type OrderName, orderNamed, ORDERS, sortPools } from "./sorting";

const PAGE_SIZE = 10;
/** How many of the largest pools are read and sorted, until more are on show. */
const MOST_SORTED = 50;

interface RowsProps {
  pools: readonly Pool[];
  order: OrderName;
  shown: number;
}

function Rows({ pools, order, shown }: RowsProps): ReactElement {
  const read = pools.slice(0, Math.max(shown, MOST_SORTED));
  const { data, failureReason } = useOverviews(read);
  const rows = sortPools(read, data, order).slice(0, shown);
  return (
    <>
      {data && failureReason && <RpcLate />}
      <ul className="stack tight">
        {rows.map((pool) => {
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
    </>
  );
}

/** A search for a known token's symbol finds no token that only goes by that name. */
function matches(pool: Pool, search: string): boolean {
  const tokens = tokensOf(pool);
  const addresses = [pool.address, ...tokens.map(({ mint }) => mint)];
  const isIn = (word: string): boolean => {
    const lower = word.toLowerCase();
    const isKnown = CATALOGUE.some(({ symbol }) => symbol.toLowerCase() === lower);
    return (
      tokens.some(
        ({ symbol, knownAs }) => (knownAs || !isKnown) && symbol.toLowerCase().includes(lower),
      ) || addresses.some((address) => address.startsWith(word))
    );
  };
  return search.split(/[\s/]+/).every(isIn);
}

export function PoolList(): ReactElement {
  const { data: pools, failureReason } = usePools();
  const { fields, change } = useForm();
  const order = orderNamed(fields.sort);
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
            “Known” means that every mint is priced by its own Pyth feed. Those pools come first.
          </p>
        </div>
        <div className="row wrap search">
          <input
            className="text-field"
            type="search"
            aria-label="Search pools"
            placeholder="Token or address"
            value={search}
            onChange={(event) => setSearch(event.target.value)}
          />
          <select
            className="text-field"
            aria-label="Sort by"
            value={order}
            onChange={(event) => change({ sort: event.target.value })}
          >
            {Object.entries(ORDERS).map(([value, { name }]) => (
              <option key={value} value={value}>
                {name}
              </option>
            ))}
          </select>
          <a className="button" href={href("create")}>
            Create a pool
          </a>
        </div>
      </div>
      <Rows pools={found} order={order} shown={shown} />
      {found.length === 0 && (
        <p role="status">No pool matches. Try a symbol such as SOL, or paste an address.</p>
      )}
      {found.length > shown && (
        <button type="button" className="button" onClick={() => setShown(shown + PAGE_SIZE)}>
          Show more ({found.length - shown} left)
        </button>
      )}
      <FiguresNote />
    </div>
  );
}
