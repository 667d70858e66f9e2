import { isSolanaError, type Address } from "@solana/kit";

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
  readonly tokens: readonly bigint[];
  /** What that is worth at the last fair prices, or null where an asset has none. */
  readonly value: bigint | null;
  /** All that the wallet has sent in deposits. */
  readonly deposited: readonly bigint[];
  /** All that it has received from withdrawals. */
  readonly withdrawn: readonly bigint[];
  /**
   * The gain against holding what it deposited: `tokens + withdrawn − deposited`, at the last fair
   * prices. It is null where there is a gap.
   */
  readonly gain: bigint | null;
  /**
   * Why the gain is unknown: `HistoryMissing` where the node lacks part of the history or the limit
   * cut it short, and `SharesTransferred` where deposits and withdrawals do not add up to the shares.
   */
  readonly gaps: readonly ("HistoryMissing" | "SharesTransferred")[];
};

/** A wallet's position, from the last `historyLimit` (2,000) transactions of its share account. */
export async function fetchPosition(
  client: Client,
  snapshot: Snapshot,
  owner: Address,
  { historyLimit = 2_000 }: { readonly historyLimit?: number } = {},
): Promise<Position> {
  const { pool } = snapshot;
  const shareAccount = await tokenAccountAddress(owner, shareToken(pool));
  const [{ shares }, { entries, isWhole }] = await Promise.all([
    fetchBalances(client, pool, owner),
    // The shares and their worth are still news where an endpoint serves no history.
    fetchHistory(client, shareAccount, historyLimit).catch((error: unknown) => {
      if (!isSolanaError(error)) throw error;
      return { entries: [], isWhole: false };
    }),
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
  const isMissing = !isWhole || isUnseen || entries.some(({ events }) => !events);
  const gaps: Position["gaps"] = isMissing
    ? ["HistoryMissing"]
    : explained === shares
      ? []
      : ["SharesTransferred"];

  const tokens = reportPool(snapshot).assets.map(({ reserve }) =>
    pool.supply === 0n ? 0n : (reserve * shares) / pool.supply,
  );
  const value = worthOfAll(snapshot, tokens);
  const [spent, taken] = [worthOfAll(snapshot, deposited), worthOfAll(snapshot, withdrawn)];
  const isKnown = gaps.length === 0 && value !== null && spent !== null && taken !== null;
  const gain = isKnown ? value + taken - spent : null;
  return { shares, tokens, value, deposited, withdrawn, gain, gaps };
}
