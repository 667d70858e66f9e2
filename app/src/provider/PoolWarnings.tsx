import type { ReactElement } from "react";
import { deadFeeds, type Market, tokenAt, worthOfAll } from "../chain/market";
import { useOwner } from "../chain/queries";
import { dateTime, duration, listOf, percent } from "../lib/format";
import { Differences } from "../pool/Differences";
import { hasMatured, liveProposal } from "../pool/settings";
import { Notice } from "../ui/Notice";
import { ApplyButton, CancelButton } from "./ProposalButtons";

const NEW_BASKET = "The manager can propose today’s reserves as the targets.";

function DeadFeeds({ market }: { market: Market }): ReactElement | null {
  const dead = deadFeeds(market);
  if (dead.length === 0) return null;
  const ages = dead.map(({ symbol, price, priceSettings, ratePrice }) => {
    if (!price) return `${symbol} has no price`;
    return ratePrice && price.age <= priceSettings.maxAge
      ? `the rate of ${symbol} is ${duration(ratePrice.age)} old`
      : `the price of ${symbol} is ${duration(price.age)} old`;
  });
  return (
    <Notice tone="warn" title={`Pyth has stopped pricing ${listOf(dead.map((t) => t.symbol))}`}>
      Every value here may be wrong, as {listOf(ages)}. The pool does not trade{" "}
      {dead.length > 1 ? "these tokens" : "it"} until a fresh price arrives. Pro rata withdrawals
      still work.
    </Notice>
  );
}

/** What it would take for the targets to rise, which one swap can do only in a pool of two. */
function wayToRise({ pool, tokens }: Market): string {
  if (pool.fixedTargets) return `The targets are fixed. ${NEW_BASKET}`;
  const behind = tokens.filter(({ reserve, target }) => reserve - target <= target / 10_000n);
  const needed = listOf(behind.map(({ symbol }) => symbol));
  const idle =
    tokens.length > 2 ? " One token that nobody sells to the pool stops every rise." : "";
  return `Targets rise only once every reserve is above its own${needed && `, which needs more ${needed}`}.${idle} ${NEW_BASKET}`;
}

function Surplus({ market }: { market: Market }): ReactElement | null {
  const { tokens, targetsLag, loneSurplus, totalValue } = market;
  const partOf = (amounts: bigint[]): string =>
    percent(Number(worthOfAll(market, amounts)) / Number(totalValue));
  let title: string;
  if (targetsLag) {
    title = `This pool’s targets are worth only ${partOf(tokens.map(({ target }) => target))} of it`;
  } else if (loneSurplus !== null) {
    const token = tokenAt(tokens, loneSurplus);
    const part = partOf(tokens.map((each) => (each === token ? each.reserve - each.target : 0n)));
    title = `${part} of this pool is ${token.symbol} above its target`;
  } else {
    return null;
  }
  return (
    <Notice tone="warn" title={title}>
      What lies above a target trades with no price impact, so a stale price costs providers far
      more than in a new pool. {wayToRise(market)}
    </Notice>
  );
}

function Shortfall({ market }: { market: Market }): ReactElement | null {
  if (!market.allBelowTarget) return null;
  return (
    <Notice tone="warn" title="Every reserve is below its target">
      The pool has lost tokens, or its targets were set too high. Targets never fall by themselves,
      so even a small trade pays a price impact, and fewer traders come. {NEW_BASKET}
    </Notice>
  );
}

function PendingChange({ market }: { market: Market }): ReactElement | null {
  const isManager = useOwner() === market.pool.manager;
  const proposal = liveProposal(market);
  if (!proposal) return null;
  const date = dateTime(Number(proposal.effectiveAt));
  const who = proposal.anyoneApplies ? "Anyone" : "The manager";
  const mayApply = isManager || proposal.anyoneApplies;
  return (
    <Notice
      tone="warn"
      title={
        hasMatured(market)
          ? `${who} can apply these changes at any moment (since ${date})`
          : `${who} can apply these changes from ${date}`
      }
    >
      <Differences pool={market.pool} changes={proposal.allChanges ?? []} />
      Unless applied, the proposal lapses on {dateTime(Number(proposal.lapsesAt))}.
      <div className="row wrap">
        {mayApply && hasMatured(market) && <ApplyButton market={market} />}
        {isManager && <CancelButton market={market} />}
      </div>
    </Notice>
  );
}

/** What has gone wrong for a pool's providers, or is about to change. */
export function PoolWarnings({ market }: { market: Market }): ReactElement {
  return (
    <>
      <DeadFeeds market={market} />
      <Surplus market={market} />
      <Shortfall market={market} />
      <PendingChange market={market} />
    </>
  );
}
