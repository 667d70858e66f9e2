// Reads what a wallet has done in pools, from the transactions of its share accounts.

import { TOKEN_PROGRAM_ADDRESS } from "@solana-program/token";
import { isSolanaError, type Address } from "@solana/kit";

import { tokenAccountAddress } from "../addresses.js";
import { sum } from "../math/integers.js";
import { assetAt, shareToken, type Pool } from "../pool.js";
import { positionOf, sharesAfter, type Ledger, type Move, type Position } from "../position.js";
import type { Snapshot } from "../snapshot.js";
import { fetchPools, fetchSnapshots } from "./accounts.js";
import { associatedIn, byBalance, searchTokenAccounts, type TokenAccount } from "./balances.js";
import { fetchAccounts } from "./batches.js";
import type { Client } from "./client.js";
import { fetchHistory } from "./history.js";
import { fetchTransactions, type Entry } from "./transactions.js";

type LedgerOptions = {
  /** How many transactions to read at most. It is 2,000 by default. */
  readonly historyLimit?: number;
};

/** A wallet's accounts for one pool's shares, and whether any of them exists. */
type Holder = { pool: Pool; accounts: readonly TokenAccount[]; exists: boolean };

async function fetchHolders(
  client: Client,
  pools: readonly Pool[],
  owner: Address,
): Promise<Holder[]> {
  const [only, second] = pools;
  const filter = only && !second ? { mint: only.shareMint } : { programId: TOKEN_PROGRAM_ADDRESS };
  const atas = await Promise.all(pools.map((pool) => tokenAccountAddress(owner, shareToken(pool))));
  const [read, found] = await Promise.all([
    fetchAccounts(client, atas),
    searchTokenAccounts(client, owner, filter),
  ]);
  return pools.map((pool, index) => {
    const ata = assetAt(atas, index);
    const accounts = byBalance(associatedIn(read, owner, shareToken(pool), ata), found);
    return { pool, accounts, exists: read.has(ata) || accounts.length > 1 };
  });
}

function movesIn({ signature, time, events, prices }: Entry, pool: Pool, owner: Address): Move[] {
  const all = (events ?? []).filter((e) => e.name === "Deposited" || e.name === "Withdrawn");
  // A note does not say which pool it is for.
  const isNoted =
    prices?.length === pool.assets.length && all.every((e) => e.pool === pool.address);
  return all
    .filter((event) => event.pool === pool.address && event.provider === owner)
    .map(({ name, shares, transfers }) => ({
      kind: name === "Deposited" ? "deposit" : "withdrawal",
      amounts: transfers.map(({ sent, received }) => (name === "Deposited" ? sent : received)),
      ...{ signature, time, shares, prices: isNoted ? prices : null },
    }));
}

async function readLedger(
  client: Client,
  { pool, accounts, exists }: Holder,
  owner: Address,
  { historyLimit = 2_000 }: LedgerOptions,
): Promise<Ledger> {
  const shares = sum(accounts.map(({ amount }) => amount));
  const addresses = accounts.map(({ account }) => account);
  // The shares and their worth are still news where an endpoint serves no history.
  const { entries, isWhole } = await fetchTransactions(client, addresses, historyLimit).catch(
    (error: unknown) => {
      if (!isSolanaError(error)) throw error;
      return { entries: [], isWhole: false };
    },
  );
  const moves = entries.toReversed().flatMap((entry) => movesIn(entry, pool, owner));
  const history = moves.every(({ prices }) => prices) ? [] : await fetchHistory(client, pool);
  // An account that exists was made by some transaction.
  const isUnseen = entries.length === 0 && exists;
  const isMissing = !isWhole || isUnseen || entries.some(({ events }) => !events);
  const isUsed = shares > 0n || moves.length > 0 || (exists && isMissing);
  const found = { shares, moves, history, isUsed };
  if (isMissing) return { ...found, gaps: ["HistoryMissing"] };
  return { ...found, gaps: sharesAfter(moves) === shares ? [] : ["SharesTransferred"] };
}

/** A wallet's shares, deposits and withdrawals. It reads each transaction once for a client. */
export async function fetchLedger(
  client: Client,
  pool: Pool,
  owner: Address,
  options: LedgerOptions = {},
): Promise<Ledger> {
  const [holder] = await fetchHolders(client, [pool], owner);
  return readLedger(client, holder as Holder, owner, options);
}

/** A wallet's position, from the last `historyLimit` (2,000) transactions of its share accounts. */
export async function fetchPosition(
  client: Client,
  snapshot: Snapshot,
  owner: Address,
  options: LedgerOptions = {},
): Promise<Position> {
  return positionOf(snapshot, await fetchLedger(client, snapshot.pool, owner, options));
}

/** One pool of a wallet's. */
export type PortfolioEntry = {
  readonly snapshot: Snapshot;
  readonly ledger: Ledger;
  readonly position: Position;
};

/**
 * A wallet's open and closed positions among `pools`, or among all pools. A closed one is found for
 * as long as the wallet keeps its empty share account.
 */
export async function fetchPortfolio(
  client: Client,
  owner: Address,
  pools?: readonly Pool[],
): Promise<PortfolioEntry[]> {
  const holders = await fetchHolders(client, pools ?? (await fetchPools(client)), owner);
  const held: { pool: Pool; ledger: Ledger }[] = [];
  for (const holder of holders.filter(({ exists }) => exists)) {
    const ledger = await readLedger(client, holder, owner, {});
    if (ledger.isUsed) held.push({ pool: holder.pool, ledger });
  }
  // The snapshots come last, so that they are as fresh as they can be.
  const snapshots = await fetchSnapshots(
    client,
    held.map(({ pool }) => pool),
  );
  return snapshots.map((snapshot, index) => {
    const { ledger } = assetAt(held, index);
    return { snapshot, ledger, position: positionOf(snapshot, ledger) };
  });
}
