import type { Position } from "@uamm/sdk";
import type { ReactElement } from "react";
import { marketOf } from "../chain/market";
import { useOwner, usePortfolio } from "../chain/queries";
import { RpcDown, RpcLate } from "../chain/Rpc";
import { href } from "../lib/place";
import { PoolRow } from "../pool/PoolRow";
import { Placeholder } from "../ui/Notice";
import { choosingWallet } from "../wallet/wallets";
import { type Result, ResultStats } from "./Result";

/** Anyone can send a wallet shares, and those must not make the totals of its own unknown. */
function isOnlyReceived({ receivedShares, deposited }: Position): boolean {
  return receivedShares > 0n && deposited.every((amount) => amount === 0n);
}

function totalOf(all: readonly Position[]): Result {
  const positions = all.filter((position) => !isOnlyReceived(position));
  const sum = (key: "value" | "change" | "priceMoves" | "earned"): bigint | null =>
    (key === "value" ? all : positions).reduce<bigint | null>(
      (total, { [key]: part }) => (total === null || part === null ? null : total + part),
      0n,
    );
  return {
    value: sum("value"),
    change: sum("change"),
    priceMoves: sum("priceMoves"),
    earned: sum("earned"),
    isEstimate: positions.some(({ isEstimate }) => isEstimate),
    isEarnedEstimate: positions.some(({ isEarnedEstimate }) => isEarnedEstimate),
  };
}

/** Every pool in which the wallet has shares, or has had. */
export function PortfolioPage(): ReactElement {
  const owner = useOwner();
  const { data, failureReason } = usePortfolio();
  if (!owner) {
    return (
      <Placeholder title="Your portfolio">
        <p>Connect a wallet to see each of its pools, and what they have earned.</p>
        <button type="button" className="button primary" onClick={() => choosingWallet.set(true)}>
          Connect wallet
        </button>
      </Placeholder>
    );
  }
  if (!data)
    return failureReason ? (
      <RpcDown error={failureReason} />
    ) : (
      <Placeholder busy title="Finding your pools…" />
    );

  const rows = data
    .map(({ snapshot, position }) => ({ market: marketOf(snapshot), position }))
    .toSorted((a, b) => Number((b.position.value ?? 0n) - (a.position.value ?? 0n)));
  if (rows.length === 0) {
    return (
      <Placeholder title="This wallet has no shares yet">
        <p>A deposit earns a part of every swap’s fee.</p>
        <a className="button" href={href("pools")}>
          See all pools
        </a>
      </Placeholder>
    );
  }
  // Anyone can send a wallet shares of a pool whose prices mean nothing.
  const inDollars = rows.filter(({ market }) => market.currency).map(({ position }) => position);
  return (
    <div className="stack">
      {failureReason && <RpcLate />}
      <h1>Portfolio</h1>
      {inDollars.length > 0 && (
        <section className="card" aria-label="All your pools">
          <ResultStats result={totalOf(inDollars)} currency="$" />
          <p className="hint">
            “Earned by the pool” is your result against holding the tokens behind your shares.
            {inDollars.some(({ receivedShares }) => receivedShares > 0n) &&
              " Shares that were sent to this wallet are left out of the change."}
            {inDollars.length < rows.length &&
              " Pools of unknown tokens are left out of these totals."}
          </p>
        </section>
      )}
      <ul className="stack tight">
        {rows.map(({ market, position }) => (
          <PoolRow
            key={market.pool.address}
            page="liquidity"
            pool={market.pool}
            market={market}
            mark={position.shares === 0n && <span className="badge">Position closed</span>}
          >
            <ResultStats result={position} currency={market.currency} />
          </PoolRow>
        ))}
      </ul>
    </div>
  );
}
