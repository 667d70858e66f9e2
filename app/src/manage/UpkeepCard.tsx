import { createNoopSigner } from "@solana/kit";
import { useQuery } from "@tanstack/react-query";
import { fetchLookupTableSteps, fetchShareMetadataInstruction } from "@uamm/sdk";
import type { ReactElement } from "react";
import { useChain } from "../chain/context";
import type { Market } from "../chain/market";
import { useOwner } from "../chain/queries";
import { RecordHistory } from "../history/RecordHistory";
import { Action } from "../trade/Action";

/** Offered only where Metaplex exists and the shares have no name. */
function NameShares({ market: { pool } }: { market: Market }): ReactElement | null {
  const { client } = useChain();
  const payer = createNoopSigner(useOwner() ?? pool.manager);
  const { data: naming } = useQuery({
    queryKey: ["naming", pool.address, payer.address],
    queryFn: () => fetchShareMetadataInstruction(client, pool, payer),
  });
  if (!naming) return null;
  return (
    <div className="row wrap">
      <Action summary="Name the pool’s shares." build={() => ({ instructions: [naming] })}>
        Name the shares
      </Action>
      <span className="hint">
        Wallets then show them by name. It pays Metaplex’s rent and fee, which are not returned.
      </span>
    </div>
  );
}

function LookupTable({ market: { pool } }: { market: Market }): ReactElement {
  return (
    <div className="row wrap">
      <Action
        summary="Make the pool’s lookup table."
        build={async (manager, { client }) => {
          const { steps } = await fetchLookupTableSteps(client, pool, manager);
          return steps.map((instructions) => ({ instructions }));
        }}
      >
        {pool.lookupTable ? "Replace the lookup table" : "Make a lookup table"}
      </Action>
      <span className="hint">
        Deposits into a pool of five tokens or more need one, and a new one after a price account
        changes. It takes two signatures, and rent of under 0.01 SOL that is not returned.
      </span>
    </div>
  );
}

export function UpkeepCard({ market }: { market: Market }): ReactElement {
  const isManager = useOwner() === market.pool.manager;
  return (
    <section className="card" aria-label="Upkeep">
      <h2>Upkeep</h2>
      <RecordHistory market={market} />
      <NameShares market={market} />
      {isManager && <LookupTable market={market} />}
    </section>
  );
}
