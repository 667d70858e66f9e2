import type { ReactElement } from "react";
import { deadFeeds, type Market, worthOfAll } from "../chain/market";
import { dateTime, duration, listOf, percent } from "../lib/format";
import { Notice } from "../ui/Notice";
import { liveProposal, pendingChanges } from "./settings";

function DeadFeeds({ market }: { market: Market }): ReactElement | null {
  const dead = deadFeeds(market);
  if (dead.length === 0) return null;
  const ages = dead.map(({ symbol, price }) =>
    price ? `the price of ${symbol} is ${duration(price.age)} old` : `${symbol} has no price`,
  );
  return (
    <Notice tone="warn" title={`Pyth has stopped pricing ${listOf(dead.map((t) => t.symbol))}`}>
      Every value here may be wrong, as {listOf(ages)}. The pool does not trade{" "}
      {dead.length > 1 ? "these tokens" : "it"} until a fresh price arrives. Pro rata withdrawals
      still work.
    </Notice>
  );
}

function LaggingTargets({ market }: { market: Market }): ReactElement | null {
  if (!market.targetsLag) return null;
  const targets = worthOfAll(
    market,
    market.tokens.map(({ target }) => target),
  );
  const part = percent(Number(targets) / Number(market.totalValue));
  return (
    <Notice tone="warn" title={`This pool’s targets are worth only ${part} of it`}>
      The rest trades with no price impact, so a stale price costs providers far more than in a new
      pool.{" "}
      {market.pool.fixedTargets
        ? "They are fixed, so only the manager can mend that."
        : "They rise as soon as a swap, or a deposit of the scarce token, leaves every reserve above its target."}
    </Notice>
  );
}

function PendingChange({ market }: { market: Market }): ReactElement | null {
  const proposal = liveProposal(market);
  if (!proposal) return null;
  const date = dateTime(Number(proposal.effectiveAt));
  const changes = pendingChanges(market.pool);
  return (
    <Notice
      tone="warn"
      title={
        proposal.effectiveAt > market.snapshot.now
          ? `The manager can apply these changes from ${date}`
          : `The manager can apply these changes at any moment (since ${date})`
      }
    >
      <ul className="changes">
        {changes.map(({ name, from, to }) => (
          <li key={name}>
            {name} from {from} to <strong>{to}</strong>
          </li>
        ))}
        {changes.length === 0 && <li>The proposal matches the present settings.</li>}
      </ul>
      Unless applied, the proposal lapses on {dateTime(Number(proposal.lapsesAt))}.
    </Notice>
  );
}

/** What has gone wrong for a pool's providers, or is about to change. */
export function PoolWarnings({ market }: { market: Market }): ReactElement {
  return (
    <>
      <DeadFeeds market={market} />
      <LaggingTargets market={market} />
      <PendingChange market={market} />
    </>
  );
}
