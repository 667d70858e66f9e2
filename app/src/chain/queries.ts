import { type Address, fetchEncodedAccount } from "@solana/kit";
import { QueryClient, skipToken, useQuery, type UseQueryResult } from "@tanstack/react-query";
import {
  type Balances,
  type Client,
  decodePool,
  fetchBalances,
  fetchPools,
  fetchPosition,
  fetchSnapshot,
  fetchTrades,
  type Pool,
  type Position,
  type Snapshot,
  type Trade,
} from "@uamm/sdk";
import { useMemo } from "react";
import { useStore } from "../lib/store";
import { connection } from "../wallet/wallets";
import { useChain } from "./context";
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

export function useNetwork(): Network | undefined {
  const { client, rpcUrl } = useChain();
  return useQuery({
    queryKey: ["network"],
    queryFn: () => identifyNetwork(client.rpc, rpcUrl),
    staleTime: "static",
  }).data;
}

export function usePools(): UseQueryResult<Pool[]> {
  const { client } = useChain();
  return useQuery({
    queryKey: ["pools"],
    queryFn: async () => byTrust(await fetchPools(client)),
    staleTime: REFRESH.list,
  });
}

/** The pool as it is now. The market is undefined until the first answer, and null for no pool. */
export function useMarket(
  address: Address,
  refetchInterval: number,
): { market: Market | null | undefined; failure: Error | null } {
  const { client } = useChain();
  const queryKey = ["snapshot", address];
  const { data, failureReason } = useQuery({
    queryKey,
    queryFn: async () => {
      const pool =
        queries.getQueryData<Snapshot | null>(queryKey)?.pool ?? (await findPool(client, address));
      return pool && fetchSnapshot(client, pool);
    },
    refetchInterval,
    // A page that is opened later must not start from an old price.
    gcTime: REFRESH.balances,
  });
  const offline = failureReason !== null;
  const market = useMemo(() => data && marketOf(data, offline), [data, offline]);
  return { market, failure: failureReason };
}

export function useBalances(pool: Pool): Balances | undefined {
  const { client } = useChain();
  const owner = useOwner();
  return useQuery({
    queryKey: ["balances", pool.address, owner],
    queryFn: owner ? () => fetchBalances(client, pool, owner) : skipToken,
    refetchInterval: REFRESH.balances,
  }).data;
}

export function usePosition(snapshot: Snapshot): UseQueryResult<Position> {
  const { client } = useChain();
  const owner = useOwner();
  return useQuery({
    queryKey: ["position", snapshot.pool.address, owner],
    // The refresh that follows a deposit must not use the snapshot from before it.
    queryFn: owner
      ? async () => fetchPosition(client, await fetchSnapshot(client, snapshot.pool), owner)
      : skipToken,
    refetchInterval: REFRESH.list,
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
