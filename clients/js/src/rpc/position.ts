import type { Address } from "@solana/kit";

import { tokenAccountAddress } from "../addresses.js";
import type { Transfer } from "../external/token.js";
import { sum } from "../math/integers.js";
import { shareToken } from "../pool.js";
import { reportPool, worthOfAll } from "../report.js";
import type { Snapshot } from "../snapshot.js";
import { fetchBalances } from "./accounts.js";
import type { Client } from "./client.js";
import { fetchHistory } from "./history.js";

/** A wallet's part of a pool. A list has one entry for each asset. */
export type Position = {
  /** The shares in its associated account. */
  readonly shares: bigint;
  /** Their part of each reserve. */
  readonly amounts: readonly bigint[];
  /** What that is worth at the last fair prices, or null where an asset has none. */
  readonly value: bigint | null;
  /** All that the wallet has sent in deposits. */
  readonly deposited: readonly bigint[];
  /** All that it has received from withdrawals. */
  readonly withdrawn: readonly bigint[];
  /**
   * The gain against holding what it deposited: `amounts + withdrawn − deposited`, at the last fair
   * prices. It is null unless the history is complete.
   */
  readonly gain: bigint | null;
  /**
   * `incomplete` where the node lacks part of the history or the limit cut it short, and
   * `transferred` where the wallet's deposits and withdrawals do not add up to its shares.
   */
  readonly history: "complete" | "incomplete" | "transferred";
};

/** A wallet's position, from the last `historyLimit` (1,000) transactions of its share account. */
export async function fetchPosition(
  client: Client,
  snapshot: Snapshot,
  owner: Address,
  { historyLimit = 1_000 }: { readonly historyLimit?: number } = {},
): Promise<Position> {
  const { pool } = snapshot;
  const shareAccount = await tokenAccountAddress(owner, shareToken(pool));
  const [{ shares }, { entries, isWhole }] = await Promise.all([
    fetchBalances(client, pool, owner),
    fetchHistory(client, shareAccount, historyLimit),
  ]);
  const own = entries
    .flatMap(({ events }) => events ?? [])
    .filter((event) => event.name === "Deposited" || event.name === "Withdrawn")
    .filter((event) => event.pool === pool.address && event.provider === owner);
  const total = (name: string, side: keyof Transfer): bigint[] => {
    const moves = own.filter((event) => event.name === name);
    return pool.assets.map((_, i) => sum(moves.map(({ transfers }) => transfers[i]?.[side] ?? 0n)));
  };
  const [deposited, withdrawn] = [total("Deposited", "sent"), total("Withdrawn", "received")];

  const explained = sum(own.map((e) => (e.name === "Deposited" ? e.shares : -e.shares)));
  const isUnseen = entries.length === 0 && shares > 0n;
  const hasGaps = !isWhole || isUnseen || entries.some(({ events }) => !events);
  const history = hasGaps ? "incomplete" : explained === shares ? "complete" : "transferred";

  const amounts = reportPool(snapshot).assets.map(({ reserve }) =>
    pool.supply === 0n ? 0n : (reserve * shares) / pool.supply,
  );
  const value = worthOfAll(snapshot, amounts);
  const [spent, taken] = [worthOfAll(snapshot, deposited), worthOfAll(snapshot, withdrawn)];
  const isKnown = history === "complete" && value !== null && spent !== null && taken !== null;
  const gain = isKnown ? value + taken - spent : null;
  return { shares, amounts, value, deposited, withdrawn, gain, history };
}
