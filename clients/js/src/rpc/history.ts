// Reads what happened from the logs of past transactions.

import type { Address, Signature } from "@solana/kit";

import { parseEvents, type PoolEvent } from "../logs.js";
import type { Pool } from "../pool.js";
import { CONFIRMED, type Client } from "./client.js";

/** The most that `getSignaturesForAddress` gives. */
const PAGE = 1_000;
const PARALLEL_REQUESTS = 4;
const CACHED_TRANSACTIONS = 5_000;

/** A transaction that succeeded. Its events are null where the node lacks the whole log. */
type Entry = { signature: Signature; time: bigint | null; events: PoolEvent[] | null };

/** A confirmed transaction never changes, so a page that polls reads each one once. */
const caches = new WeakMap<Client, Map<Signature, PoolEvent[] | null>>();

/** A transaction's log, or null where the node does not have it. */
export async function fetchLogs(
  { rpc }: Client,
  signature: Signature,
): Promise<readonly string[] | null> {
  const config = { ...CONFIRMED, encoding: "base64", maxSupportedTransactionVersion: 1 } as const;
  return (await rpc.getTransaction(signature, config).send())?.meta?.logMessages ?? null;
}

async function fetchEvents(client: Client, signature: Signature): Promise<PoolEvent[] | null> {
  const cache = caches.get(client) ?? new Map<Signature, PoolEvent[] | null>();
  caches.set(client, cache);
  if (!cache.has(signature)) {
    const logs = await fetchLogs(client, signature);
    if (!logs) return null;
    if (cache.size >= CACHED_TRANSACTIONS) cache.clear();
    const { events, truncated } = parseEvents(logs, client.programAddress);
    cache.set(signature, truncated ? null : events);
  }
  return cache.get(signature) ?? null;
}

/** The newest `limit` transactions that name an account, less those that failed. */
export async function fetchHistory(
  client: Client,
  address: Address,
  limit: number,
): Promise<{ entries: Entry[]; isWhole: boolean }> {
  if (!Number.isInteger(limit) || limit < 1) {
    throw new RangeError(`The limit is ${limit}; it must be a whole number above zero`);
  }
  const entries: Entry[] = [];
  let before: Signature | undefined;
  for (let left = limit; left > 0;) {
    const config = { ...CONFIRMED, before, limit: Math.min(left, PAGE) };
    const page = await client.rpc.getSignaturesForAddress(address, config).send();
    const succeeded = page.filter(({ err }) => !err);
    for (let start = 0; start < succeeded.length; start += PARALLEL_REQUESTS) {
      const batch = succeeded.slice(start, start + PARALLEL_REQUESTS);
      const read = batch.map(async ({ signature, blockTime }) => {
        return { signature, time: blockTime, events: await fetchEvents(client, signature) };
      });
      entries.push(...(await Promise.all(read)));
    }
    // Some endpoints give shorter pages than they are asked for, so only an empty one is the last.
    if (page.length === 0) return { entries, isWhole: true };
    [before, left] = [page.at(-1)?.signature, left - page.length];
  }
  return { entries, isWhole: false };
}

/** A past swap. `time` is in Unix seconds, where the node knows it. */
export type Trade = Omit<Extract<PoolEvent, { name: "Swapped" }>, "name"> & {
  readonly signature: Signature;
  readonly time: bigint | null;
};

/** The swaps among a pool's last `limit` transactions (20 by default), newest first. */
export async function fetchTrades(
  client: Client,
  pool: Pool,
  { limit = 20 }: { readonly limit?: number } = {},
): Promise<Trade[]> {
  const { entries } = await fetchHistory(client, pool.address, limit);
  return entries.flatMap(({ signature, time, events }) =>
    (events ?? [])
      .flatMap((event) => (event.name === "Swapped" && event.pool === pool.address ? [event] : []))
      .map((swap) => ({ ...swap, signature, time }))
      .reverse(),
  );
}
