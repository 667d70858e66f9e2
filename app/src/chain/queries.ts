import { type Address, fetchEncodedAccount } from "@solana/kit";
import {
  type FetchQueryOptions,
  QueryClient,
  skipToken,
  useQuery,
  type UseQueryResult,
} from "@tanstack/react-query";
import {
  type Balances,
  type Client,
  decodePool,
  fetchBalances,
  fetchHistories,
  fetchHistory,
  fetchLedger,
  fetchPools,
  fetchPortfolio,
  fetchRents,
  fetchSnapshots,
  fetchTrades,
  fetchUpgradeAuthority,
  type HistoryEntry,
  type Ledger,
  type Pool,
  type Position,
  type Rents,
  type Snapshot,
  type Trade,
  type UpgradeAuthority,
} from "@uamm/sdk";
import { useMemo } from "react";
import { useStore } from "../lib/store";
import { connection } from "../wallet/wallets";
import { type Chain, useChain } from "./context";
import { useLateness } from "./lateness";
import { byTrust, type Market, marketOf } from "./market";
import { identifyNetwork, type Network } from "./network";

/** How often each thing is read again, in milliseconds. */
export const REFRESH = { quote: 2_000, balances: 5_000, trades: 15_000, list: 30_000 };
const TRADES_SHOWN = 10;

/** Reads are retried for ever, so `failureReason` is set for exactly as long as one is failing. */
export const queries = new QueryClient({
  defaultOptions: {
    queries: {
      retry: true,
      retryDelay: (failures) => Math.min(1_000 * (failures + 1), 5_000),
      // The local network answers while the browser is offline.
      networkMode: "always",
      structuralSharing: false,
    },
  },
});

/** The pool at an address, or null where that holds none, which is no fault of the RPC's. */
async function findPool({ rpc, programAddress }: Client, address: Address): Promise<Pool | null> {
  const account = await fetchEncodedAccount(rpc, address, { commitment: "confirmed" });
  if (!account.exists) return null;
  try {
    return decodePool(
      address,
      { owner: account.programAddress, data: account.data },
      programAddress,
    );
  } catch {
    return null;
  }
}

export function useOwner(): Address | undefined {
  return useStore(connection)?.account.address as Address | undefined;
}

function networkQuery({ client, rpcUrl }: Chain): FetchQueryOptions<Network> {
  return {
    queryKey: ["network"],
    queryFn: () => identifyNetwork(client.rpc, rpcUrl),
    staleTime: "static",
  };
}

/** Waits for as long as the RPC takes to say which network it serves. */
export function networkOf(chain: Chain): Promise<Network> {
  return queries.fetchQuery({ ...networkQuery(chain), retry: true });
}

export function useNetwork(): Network | undefined {
  return useQuery(networkQuery(useChain())).data;
}

export function usePools(): UseQueryResult<Pool[]> {
  const { client } = useChain();
  return useQuery({
    queryKey: ["pools"],
    queryFn: async () => byTrust(await fetchPools(client)),
    staleTime: REFRESH.list,
    refetchInterval: REFRESH.list,
  });
}

/** Snapshots, and the machine's time when the cluster's clock was last seen to move. */
interface Reading {
  snapshots: Snapshot[];
  readAt: number;
}

/** Why pools are not being read. `unanswered` also counts an RPC that hangs or is stuck. */
interface Silence {
  failure: Error | null;
  unanswered: boolean;
}

/** Pools as they are now. While the RPC fails, hangs or is stuck at one block, their prices go on ageing. */
function useLive(
  addresses: readonly Address[],
  find: () => Promise<readonly Pool[]>,
): Silence & { markets: Market[] | undefined } {
  const { client } = useChain();
  const queryKey = ["snapshots", ...addresses.toSorted()];
  const { data, failureReason } = useQuery({
    queryKey,
    queryFn: async (): Promise<Reading> => {
      const [last, askedAt] = [queries.getQueryData<Reading>(queryKey), Date.now()];
      const pools = last?.snapshots[0] ? last.snapshots.map(({ pool }) => pool) : await find();
      const snapshots = await fetchSnapshots(client, pools);
      const isStuck = last?.snapshots[0] && last.snapshots[0].now === snapshots[0]?.now;
      return { snapshots, readAt: isStuck ? last.readAt : askedAt };
    },
    refetchInterval: REFRESH.quote,
    placeholderData: (previous) => previous,
    // A page that is opened later must not start from an old price.
    gcTime: REFRESH.balances,
  });
  const { seconds, unanswered } = useLateness(data?.readAt, REFRESH.quote);
  const offline = failureReason !== null || seconds > 0;
  const markets = useMemo(
    () =>
      data?.snapshots.map((read) =>
        marketOf({ ...read, now: read.now + BigInt(seconds) }, offline),
      ),
    [data, seconds, offline],
  );
  return { markets, failure: failureReason, unanswered: unanswered || failureReason !== null };
}

/** The market is undefined until the first answer, and null for no pool. */
export function useMarket(address: Address): Silence & { market: Market | null | undefined } {
  const { client } = useChain();
  const { markets, ...silence } = useLive([address], async () => {
    const pool = await findPool(client, address);
    return pool ? [pool] : [];
  });
  const found = markets?.find(({ pool }) => pool.address === address);
  return { market: markets?.length === 0 ? null : found, ...silence };
}

/** Until a new choice of pools has been read, the markets are those of the last choice. */
export function useMarkets(pools: readonly Pool[]): Silence & { markets: Market[] | undefined } {
  const addresses = pools.map(({ address }) => address);
  return useLive(addresses, () => Promise.resolve(pools));
}

/** Several pools and their histories, by address, in a few requests. */
export function useOverviews(
  pools: readonly Pool[],
): UseQueryResult<Map<Address, { market: Market; history: HistoryEntry[] }>> {
  const { client } = useChain();
  return useQuery({
    queryKey: ["overviews", pools.map(({ address }) => address).sort()],
    queryFn: async () => {
      const [snapshots, histories] = await Promise.all([
        fetchSnapshots(client, pools),
        fetchHistories(client, pools),
      ]);
      return new Map(
        snapshots.map((snapshot, index) => [
          snapshot.pool.address,
          { market: marketOf(snapshot), history: histories[index] ?? [] },
        ]),
      );
    },
    refetchInterval: REFRESH.list,
    placeholderData: (previous) => previous,
  });
}

export function useHistory(pool: Pool): UseQueryResult<HistoryEntry[]> {
  const { client } = useChain();
  return useQuery({
    queryKey: ["history", pool.address],
    queryFn: () => fetchHistory(client, pool),
    refetchInterval: REFRESH.list,
  });
}

/** What the wallet holds, and what its missing accounts would cost. */
export type Funds = Balances & { rents: Rents };

async function fetchFunds(client: Client, pool: Pool, owner: Address): Promise<Funds> {
  const [balances, rents] = await Promise.all([
    fetchBalances(client, pool, owner),
    fetchRents(client, pool, owner),
  ]);
  return { ...balances, rents };
}

export function useBalances(pool: Pool): Funds | undefined {
  const { client } = useChain();
  const owner = useOwner();
  return useQuery({
    queryKey: ["balances", pool.address, pool.assets.map(({ mint }) => mint), owner],
    queryFn: owner ? () => fetchFunds(client, pool, owner) : skipToken,
    refetchInterval: REFRESH.balances,
  }).data;
}

/** The wallet's shares and its past moves. They need no price, so any snapshot can value them. */
export function useLedger(pool: Pool): UseQueryResult<Ledger> {
  const { client } = useChain();
  const owner = useOwner();
  return useQuery({
    queryKey: ["ledger", pool.address, owner],
    queryFn: owner ? () => fetchLedger(client, pool, owner) : skipToken,
    refetchInterval: REFRESH.trades,
  });
}

export function usePortfolio(): UseQueryResult<{ snapshot: Snapshot; position: Position }[]> {
  const { client } = useChain();
  const owner = useOwner();
  return useQuery({
    queryKey: ["portfolio", owner],
    queryFn: owner ? () => fetchPortfolio(client, owner) : skipToken,
    refetchInterval: REFRESH.list,
    gcTime: REFRESH.balances,
  });
}

export function useTrades(pool: Pool): UseQueryResult<Trade[]> {
  const { client } = useChain();
  return useQuery({
    queryKey: ["trades", pool.address],
    queryFn: () => fetchTrades(client, pool, { limit: TRADES_SHOWN }),
    refetchInterval: REFRESH.trades,
  });
}

/** Who can upgrade the program. An answer that can no longer be checked does not stand. */
export function useUpgradeAuthority(): UpgradeAuthority | "reading" | "unreadable" {
  const { client } = useChain();
  const { data, failureReason } = useQuery({
    queryKey: ["upgradeAuthority"],
    queryFn: () => fetchUpgradeAuthority(client),
    staleTime: REFRESH.list,
    refetchInterval: REFRESH.list,
  });
  return failureReason ? "unreadable" : (data ?? "reading");
}
