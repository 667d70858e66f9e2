import { type HistoryEntry, type Performance, performanceOf } from "@uamm/sdk";
import type { ReactElement } from "react";
import { type Market, showValue } from "../chain/market";
import { useHistory } from "../chain/queries";
import { duration, signedPercent } from "../lib/format";
import { Stat, toneOfGain } from "../ui/Facts";
import { MadeUpMark } from "./MadeUpMark";

const DAY = 86_400;
const NO_RECORD = "No record";

interface Props {
  market: Market;
  /** Undefined until it has been read. */
  history: readonly HistoryEntry[] | undefined;
}

function YearlyReturn({
  past,
  absence,
}: {
  past: Performance | null;
  absence: string;
}): ReactElement {
  const label = "Yearly against holding";
  if (!past || past.returnAgainstHolding === null) return <Stat label={label}>{absence}</Stat>;
  const { returnAgainstHolding, returnPeriod, yearlyReturn } = past;
  return (
    <Stat
      label={label}
      note={`${signedPercent(returnAgainstHolding)} in ${duration(returnPeriod)}`}
      tone={toneOfGain((yearlyReturn ?? 0) * 1_000)}
    >
      {yearlyReturn === null ? "Too early" : signedPercent(yearlyReturn)}
    </Stat>
  );
}

/** A pool's size, what it traded lately, and how its providers did. */
export function PoolFigures({ market, history }: Props): ReactElement {
  const past = performanceOf(history ?? [], market.snapshot.now);
  const absence = history ? NO_RECORD : "…";
  const activity = { Volume: past?.volume24h ?? null, Fees: past?.fees24h ?? null };
  // A history that is shorter than a day, or has not been kept up, must not pass for today's.
  const period = past?.activityPeriod || DAY;
  const age = past ? Number(market.snapshot.now - past.recordedAt) : 0;
  const note = age > DAY / 12 && `Recorded ${duration(age)} ago`;
  return (
    <dl className="stats">
      <Stat label="Total value">{showValue(market, market.totalValue)}</Stat>
      {Object.entries(activity).map(([name, value]) => (
        <Stat key={name} label={`${name}, ${duration(period)}`} note={note}>
          {value === null ? absence : showValue(market, value)}
        </Stat>
      ))}
      <YearlyReturn past={past} absence={absence} />
    </dl>
  );
}

/** The label of those figures, where they reach into a made-up past. */
export function HistoryMark({ market, history }: Props): ReactElement {
  const past = performanceOf(history ?? [], market.snapshot.now);
  return <MadeUpMark since={past ? past.recordedAt - BigInt(past.returnPeriod) : undefined} />;
}

export function PoolSummary({ market }: { market: Market }): ReactElement {
  const history = useHistory(market.pool).data;
  return (
    <section className="card summary" aria-label="The pool’s figures">
      <PoolFigures market={market} history={history} />
      <HistoryMark market={market} history={history} />
    </section>
  );
}
