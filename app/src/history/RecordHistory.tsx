import { recordHistoryInstruction } from "@uamm/sdk";
import { getHistorySize } from "@uamm/sdk/program";
import type { ReactElement } from "react";
import type { Market } from "../chain/market";
import { useHistory } from "../chain/queries";
import { duration } from "../lib/format";
import { Action } from "../trade/Action";

/** The least time between two entries of a history, in seconds. */
const HISTORY_INTERVAL = 3_600n;

/** Adds an entry to the pool's history, or says when the next is due. */
export function RecordHistory({ market }: { market: Market }): ReactElement | null {
  const { pool, snapshot } = market;
  const entries = useHistory(pool).data;
  if (!entries) return null;
  const last = entries.at(-1);
  const wait = last ? Number(last.time + HISTORY_INTERVAL - snapshot.now) : 0;
  if (wait > 0) return <p className="hint">The history’s next entry is due in {duration(wait)}.</p>;
  return (
    <div className="row wrap">
      <Action
        summary="Record the pool’s history."
        build={async (payer, { client }) => ({
          instructions: [await recordHistoryInstruction(pool, payer)],
          rent: last
            ? 0n
            : await client.rpc.getMinimumBalanceForRentExemption(BigInt(getHistorySize())).send(),
        })}
      >
        Record the history
      </Action>
      <span className="hint">
        Anyone can, once an hour.{" "}
        {!last && "The first entry pays the account’s rent, about 0.07 SOL, which is not returned."}
      </span>
    </div>
  );
}
