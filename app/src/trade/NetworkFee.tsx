import { useQuery } from "@tanstack/react-query";
import { estimateNetworkFee, type Quote } from "@uamm/sdk";
import type { ReactElement } from "react";
import { useChain } from "../chain/context";
import { REFRESH } from "../chain/queries";
import { figure, SOL, whole } from "../lib/format";
import { useStore } from "../lib/store";
import { Fact } from "../ui/Facts";
import { chosenPriority, feeOptions, priorities, priorityOf } from "./priority";

/** What the network would charge for a quote's transaction, with the choice of priority. */
export function NetworkFee({ quote }: { quote: Quote }): ReactElement {
  const { client, config } = useChain();
  const priority = priorityOf(config, useStore(chosenPriority));
  const pair = "sell" in quote ? [quote.sell, quote.buy] : [];
  const { data: fee } = useQuery({
    // The amount hardly changes the fee, so typing asks the RPC nothing.
    queryKey: ["networkFee", quote.pool.address, quote.kind, pair, priority],
    queryFn: () => estimateNetworkFee(client, quote, feeOptions(config, priority)),
    refetchInterval: REFRESH.trades,
  });
  const control = (
    <select
      aria-label="Priority"
      title="A higher priority lands sooner when the network is busy"
      value={priority}
      onChange={(event) => chosenPriority.set(event.target.value)}
    >
      {priorities(config).map(([value, name]) => (
        <option key={value} value={value}>
          {name} priority
        </option>
      ))}
    </select>
  );
  return (
    <Fact label="Network fee" note={control}>
      {fee === undefined ? "…" : `≈ ${figure(whole(fee, SOL.decimals), 2)} SOL`}
    </Fact>
  );
}
