import { useQueries } from "@tanstack/react-query";
import { type Change, checkPriceAccounts, type Pool, Refusal } from "@uamm/sdk";
import { useChain } from "../chain/context";
import { REFRESH } from "../chain/queries";
import { sentence } from "../lib/format";
import { inputsOf, type Proposal } from "./proposal";

/** Reads each price or rate account that some changes name, and says why any would not serve. */
export function useAccountFaults(
  pool: Pool,
  changes: readonly Change[],
): Pick<Proposal, "faults"> & { isReading: boolean } {
  const { client } = useChain();
  const named = changes.filter((change) => "account" in change);
  const results = useQueries({
    queries: named.map((change) => ({
      queryKey: ["price account", pool.address, change],
      queryFn: async (): Promise<Proposal["faults"]> => {
        try {
          await checkPriceAccounts(client, pool, [change]);
          return {};
        } catch (error) {
          if (!(error instanceof Refusal)) throw error;
          return Object.fromEntries(
            inputsOf(change).map(({ id }) => [id, sentence(error.message)]),
          );
        }
      },
      refetchInterval: REFRESH.balances,
      gcTime: 0,
    })),
  });
  return {
    faults: Object.fromEntries(results.flatMap(({ data = {} }) => Object.entries(data))),
    isReading: results.some(({ isPending }) => isPending),
  };
}
