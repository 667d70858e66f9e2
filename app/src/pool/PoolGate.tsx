import { type Address, isAddress } from "@solana/kit";
import { type ReactElement, type ReactNode, useEffect } from "react";
import { type Market, allKnown, tokensOf } from "../chain/market";
import { useMarket, usePools } from "../chain/queries";
import { RpcButton, RpcDown, RpcLate } from "../chain/Rpc";
import { amendPlace, href } from "../lib/place";
import { Placeholder } from "../ui/Notice";

type Render = (market: Market) => ReactNode;

export function DeadEnd({ title, children }: { title: string; children: ReactNode }): ReactElement {
  return (
    <Placeholder title={title}>
      <p>{children}</p>
      <a className="button" href={href("pools")}>
        See all pools
      </a>
    </Placeholder>
  );
}

export function NoPools(): ReactElement {
  return (
    <Placeholder title="This network has no pool yet">
      <p>
        <a href={href("create")}>Create one</a>, or use an RPC on another network.
      </p>
      <RpcButton />
    </Placeholder>
  );
}

export function NoKnownPool(): ReactElement {
  return (
    <DeadEnd title="Choose a pool">
      No open pool here holds only known tokens, so none is picked for you.
    </DeadEnd>
  );
}

function LoadedPool({ address, children }: { address: Address; children: Render }): ReactElement {
  const { market, failure, unanswered } = useMarket(address);
  if (market === null)
    return (
      <DeadEnd title="No pool at this address">
        The link may be mistyped, or meant for another network.
      </DeadEnd>
    );
  if (!market)
    return failure ? <RpcDown error={failure} /> : <Placeholder busy title="Loading the pool…" />;
  if (market.pool.supply === 0n) {
    return (
      <DeadEnd title="This pool is not open yet">
        Its creator has not made the first deposit. If that is you,{" "}
        <a href={href("create", undefined, { finish: address })}>finish it</a>.
      </DeadEnd>
    );
  }
  return (
    <div className="stack">
      {unanswered && <RpcLate />}
      {children(market)}
    </div>
  );
}

/** The largest pool of known tokens. Any other pool is only ever the user's own choice. */
function DefaultPool(): ReactElement {
  const { data: pools, failureReason } = usePools();
  const best = pools?.find((pool) => pool.supply > 0n && allKnown(tokensOf(pool)))?.address;
  // It goes into the URL, so that the pool never changes under a form or a shared link.
  useEffect(() => {
    if (best) amendPlace({ pool: best });
  }, [best]);

  if (!pools || best)
    return failureReason ? (
      <RpcDown error={failureReason} />
    ) : (
      <Placeholder busy title="Finding pools…" />
    );
  if (pools.length === 0) return <NoPools />;
  return <NoKnownPool />;
}

/** Shows a page once its pool is loaded and open, and says why not until then. */
export function PoolGate({
  address,
  children,
}: {
  address: string | undefined;
  children: Render;
}): ReactElement {
  if (address === undefined) return <DefaultPool />;
  if (!isAddress(address)) {
    return (
      <DeadEnd title="No pool at this address">
        The link does not end in a Solana address. It may have been cut short.
      </DeadEnd>
    );
  }
  return (
    <LoadedPool key={address} address={address}>
      {children}
    </LoadedPool>
  );
}
