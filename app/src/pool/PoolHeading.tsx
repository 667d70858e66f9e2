import type { Pool } from "@uamm/sdk";
import type { ReactElement } from "react";
import { allKnown, type Market, tokensOf, valueNumber } from "../chain/market";
import { signedMoney } from "../lib/format";
import { Stat, toneOfGain } from "../ui/Facts";
import { KnownMark } from "./TokenParts";

/** What anyone should know of a pool at a glance. */
export function PoolBadges({ pool }: { pool: Pool }): ReactElement {
  const warnings = {
    "Not open": pool.supply === 0n,
    "Swaps paused": pool.swapsPaused,
    "Deposits paused": pool.depositsPaused,
    "Change pending": pool.proposal !== null,
  };
  return (
    <>
      <KnownMark known={allKnown(tokensOf(pool))} />
      {Object.entries(warnings).map(
        ([text, applies]) =>
          applies && (
            <span key={text} className="badge warn">
              {text}
            </span>
          ),
      )}
    </>
  );
}

export function GainStat({ market, note }: { market: Market; note?: string }): ReactElement {
  const gain = market.gain === null ? undefined : valueNumber(market.gain);
  return (
    <Stat label="Against holding" note={note} tone={toneOfGain(gain ?? 0)}>
      {gain === undefined ? "No price" : signedMoney(gain, market.currency)}
    </Stat>
  );
}
