import type { ReactElement } from "react";
import { type Market, poolName } from "../chain/market";
import { useOwner } from "../chain/queries";
import { HistoryChart } from "../history/HistoryChart";
import { href } from "../lib/place";
import { AtRisk } from "../pool/AtRisk";
import { PoolBadges } from "../pool/PoolBadges";
import { PoolWarnings } from "../provider/PoolWarnings";
import { AddressText } from "../ui/AddressText";
import { Icon } from "../ui/Icon";
import { Notice } from "../ui/Notice";
import { FeesCard, PauseCard } from "./controls";
import { HandOverCard, KeeperCard, OfferCard } from "./people";
import { ProposalForm } from "./ProposalForm";
import { UpkeepCard } from "./UpkeepCard";
import "./manage.css";

function Controls({ market }: { market: Market }): ReactElement {
  return (
    <div className="columns wide-first">
      <div className="stack">
        <ProposalForm market={market} />
        <HistoryChart market={market} againstBasket />
      </div>
      <div className="stack">
        <PauseCard market={market} />
        <KeeperCard market={market} />
        <FeesCard market={market} />
        <UpkeepCard market={market} />
        <HandOverCard market={market} />
      </div>
    </div>
  );
}

/** All that `uamm pool` can do to an open pool. */
export function ManagePage({ market }: { market: Market }): ReactElement {
  const { pool } = market;
  const owner = useOwner();
  const isOffered = owner === pool.pendingManager;
  return (
    <>
      <a className="row back" href={href("pools", pool.address)}>
        <Icon name="back" /> The pool’s page
      </a>
      <div className="lines">
        <h1>Manage {poolName(market.tokens)}</h1>
        <div className="row wrap">
          <AddressText what="pool’s address" text={pool.address} />
          <PoolBadges market={market} />
        </div>
      </div>
      {isOffered && <OfferCard market={market} />}
      <AtRisk market={market} />
      <PoolWarnings market={market} />
      {owner === pool.manager ? (
        <Controls market={market} />
      ) : (
        <>
          {!isOffered && (
            <Notice tone="info" title="Only its manager can change this pool">
              To do so, connect the wallet{" "}
              <AddressText what="manager’s address" text={pool.manager} />
            </Notice>
          )}
          <UpkeepCard market={market} />
        </>
      )}
    </>
  );
}
