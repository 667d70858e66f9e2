import { type Address, isAddress } from "@solana/kit";
import { type ReactElement, type ReactNode, useState } from "react";
import { type Market, allKnown, tokensOf } from "../chain/market";
import { REFRESH, useMarket, usePools } from "../chain/queries";
import { href } from "../lib/route";
import { RpcButton, RpcDown } from "../shell/Rpc";
import { Notice, Placeholder } from "../ui/Notice";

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
        Create one with <code>uamm pool create</code>, or use an RPC on another network.
      </p>
      <RpcButton />
    </Placeholder>
  );
}

function LoadedPool({ address, children }: { address: Address; children: Render }): ReactElement {
  const { market, failure } = useMarket(address, REFRESH.quote);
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
        Its creator has not made the first deposit.
      </DeadEnd>
    );
  }
  return (
    <div className="stack">
      {failure && (
        <Notice tone="bad" title="The RPC is not answering">
          <p>The figures below are out of date, so trading waits. The page keeps trying.</p>
          <RpcButton />
        </Notice>
      )}
      {children(market)}
    </div>
  );
}

/** The largest pool of known tokens. Any other pool is only ever the user's own choice. */
function DefaultPool({ children }: { children: Render }): ReactElement {
  const { data: pools, failureReason } = usePools();
  const [address, setAddress] = useState<Address>();
  const best = pools?.find((pool) => pool.supply > 0n && allKnown(tokensOf(pool)));
  // Kept once found, so that the pool never changes under a form that is being filled in.
  if (best && !address) setAddress(best.address);

  if (address) return <LoadedPool address={address}>{children}</LoadedPool>;
  if (!pools)
    return failureReason ? (
      <RpcDown error={failureReason} />
    ) : (
      <Placeholder busy title="Finding pools…" />
    );
  if (pools.length === 0) return <NoPools />;
  return (
    <DeadEnd title="Choose a pool">
      No open pool here holds only known tokens, so none is picked for you.
    </DeadEnd>
  );
}

/** Shows a page once its pool is loaded and open, and says why not until then. */
export function PoolGate({
  address,
  children,
}: {
  address: string | undefined;
  children: Render;
}): ReactElement {
  if (address === undefined) return <DefaultPool>{children}</DefaultPool>;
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
