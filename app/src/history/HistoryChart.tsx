import type { HistoryEntry } from "@uamm/sdk";
import { type ReactElement, useState } from "react";
import { type Market, valueNumber } from "../chain/market";
import { useHistory } from "../chain/queries";
import { Key } from "../chart/Key";
import { dateTime, figure, signedPercent, unitPrice } from "../lib/format";
import { Choice } from "../ui/Choice";
import { MadeUpMark } from "./MadeUpMark";
import { RecordHistory } from "./RecordHistory";
import { TimePlot } from "./TimePlot";

const DAY = 86_400;
const PERIODS = [
  [7 * DAY, "7 days"],
  [30 * DAY, "30 days"],
  [Infinity, "All"],
] as const;

/** From the last entry that is at least `period` older than the newest, as a share's return is. */
function within(entries: readonly HistoryEntry[], period: number): readonly HistoryEntry[] {
  const end = Number(entries.at(-1)?.time);
  const start = entries.findLastIndex(({ time }) => Number(time) <= end - period);
  return entries.slice(Math.max(start, 0));
}

function Lines({
  entries,
  currency,
  againstBasket,
}: {
  entries: readonly HistoryEntry[];
  currency: string;
  againstBasket: boolean;
}): ReactElement {
  const [hovered, setHovered] = useState<number>();
  const times = entries.map(({ time }) => Number(time));
  const shares = entries.map(({ shareValue }) => valueNumber(shareValue));
  const baskets = entries.map(({ basketValue }) => valueNumber(basketValue));
  const [share = 1, basket = 1] = [shares[0], baskets[0]];
  const held = baskets.map((value) => (value * share) / basket);
  const gains = shares.map((value, at) => value / (held[at] ?? value) - 1);

  const marked = Math.min(hovered ?? Infinity, entries.length - 1);
  const plot = { times, marked, onHover: setHovered };
  const price = (values: number[]): string => currency + unitPrice(values[marked] ?? 0);
  const gain = signedPercent(gains[marked] ?? 0);
  return (
    <>
      <ul className="legend">
        <Key series="pool" name="A share">
          {price(shares)}
        </Key>
        {againstBasket && (
          <Key series="rival" name="Holding its tokens">
            {price(held)}
          </Key>
        )}
        <li>{dateTime(times[marked] ?? 0)}</li>
      </ul>
      <TimePlot
        {...plot}
        series={againstBasket ? { pool: shares, rival: held } : { pool: shares }}
        showTick={(value) => currency + figure(value, 5)}
        leastRange={share / 1_000}
        description={`Chart of the value of a share, ${price(shares)}${againstBasket ? `, and of holding its tokens, ${price(held)}` : ""}`}
      />
      {againstBasket && (
        <>
          <ul className="legend">
            <Key series="pool" name="A share against holding">
              {gain}
            </Key>
          </ul>
          <TimePlot
            {...plot}
            series={{ pool: gains }}
            showTick={signedPercent}
            leastRange={0.0001}
            description={`Chart of a share against holding, ${gain}`}
          />
          <p className="hint">
            Holding follows the basket, which a manager can set by proposal. So others are shown
            only a share’s own value.
          </p>
        </>
      )}
    </>
  );
}

/** What a share has been worth and, for the manager, what its basket would have been worth. */
export function HistoryChart({
  market,
  againstBasket = false,
}: {
  market: Market;
  againstBasket?: boolean;
}): ReactElement {
  const title = againstBasket ? "A share against holding" : "The value of a share";
  const { data, failureReason } = useHistory(market.pool);
  const [period, setPeriod] = useState<number>(30 * DAY);
  const valued = (data ?? []).filter((entry) => entry.shareValue > 0n && entry.basketValue > 0n);
  const entries = within(valued, period);
  const absence = (): string => {
    if (data)
      return "There is no chart until the pool’s history has two entries. A keeper adds one each hour.";
    return failureReason
      ? "The RPC did not give the history. Trying again…"
      : "Reading the history…";
  };
  return (
    <section className="card" aria-label={title}>
      <div className="card-head">
        <div className="row wrap">
          <h2>{title}</h2>
          <MadeUpMark since={entries[0]?.time} />
        </div>
        {entries.length > 1 && (
          <Choice label="Period" options={PERIODS} value={period} onChange={setPeriod} />
        )}
      </div>
      {entries.length > 1 ? (
        <Lines entries={entries} currency={market.currency} againstBasket={againstBasket} />
      ) : (
        <p className="plot empty hint">{absence()}</p>
      )}
      {!againstBasket && <RecordHistory market={market} />}
    </section>
  );
}
