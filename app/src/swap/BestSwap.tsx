import type { Pool } from "@uamm/sdk";
import type { ReactElement } from "react";
import { allKnown, findToken, type Market, tokenAt, tokensOf } from "../chain/market";
import { useMarkets, usePools } from "../chain/queries";
import { RpcDown, RpcLate } from "../chain/Rpc";
import { type Fields, useForm } from "../lib/place";
import { NoKnownPool, NoPools } from "../pool/PoolGate";
import { Placeholder } from "../ui/Notice";
import { SwapPage } from "./SwapPage";
import { readSwap } from "./useSwap";

/** How many of a pair's pools are compared, the largest first. They are read every two seconds. */
const MOST_COMPARED = 6;

/** The pair that a link names, by mints. What it leaves out comes from the largest pool that fits. */
function pairIn(pools: readonly Pool[], { sell, buy }: Fields): { pair: Fields; pools: Pool[] } {
  for (const pool of pools) {
    const tokens = tokensOf(pool);
    const [sold, bought] = [sell, buy].map((name) => findToken({ tokens }, name));
    if ((sell && !sold) || (buy && !bought) || (sold && sold === bought)) continue;
    const first = sold ?? tokenAt(tokens, bought?.index === 0 ? 1 : 0);
    const second = bought ?? tokenAt(tokens, first.index === 0 ? 1 : 0);
    const has = ({ assets }: Pool): boolean =>
      [first, second].every(({ mint }) => assets.some((asset) => asset.mint === mint));
    return { pair: { sell: first.mint, buy: second.mint }, pools: pools.filter(has) };
  }
  return { pair: {}, pools: [] };
}

/** The pool that gives most, or asks least. With no quote to compare, the largest that would trade. */
function bestOf(markets: readonly Market[], fields: Fields): Market | undefined {
  const ranked = markets.map((market) => {
    const { quote, refusal, most } = readSwap(market, fields, 0).outcome;
    const gain = quote ? quote.amountOut - quote.amountIn : 0n;
    return { market, gain, rank: quote ? 3 : !refusal ? 2 : most ? 1 : 0 };
  });
  return ranked.sort((a, b) => b.rank - a.rank || Number(b.gain - a.gain))[0]?.market;
}

function Compared({ known }: { known: readonly Pool[] }): ReactElement {
  const { fields } = useForm();
  const { pair, pools } = pairIn(known, fields);
  // For a pair that no pool has, the largest pool's form says so.
  const compared = pools.length > 0 ? pools.slice(0, MOST_COMPARED) : known.slice(0, 1);
  const { markets, failure, unanswered } = useMarkets(compared);
  // Until a new pair's pools have been read, those that the last pair shares with it stand in.
  const ready = compared.flatMap(({ address }) =>
    (markets ?? []).filter(({ pool }) => pool.address === address),
  );
  const best = bestOf(ready, { ...fields, ...pair });
  if (!best)
    return failure ? <RpcDown error={failure} /> : <Placeholder busy title="Comparing pools…" />;
  return (
    <div className="stack">
      {unanswered && <RpcLate />}
      <SwapPage market={best} search={{ known, pair, compared: ready.length }} />
    </div>
  );
}

/** The swap page with no pool named. A pool with an unknown token is only ever the user's own choice. */
export function BestSwap(): ReactElement {
  const { data: pools, failureReason } = usePools();
  if (!pools)
    return failureReason ? (
      <RpcDown error={failureReason} />
    ) : (
      <Placeholder busy title="Finding pools…" />
    );
  if (pools.length === 0) return <NoPools />;
  const known = pools.filter((pool) => pool.supply > 0n && allKnown(tokensOf(pool)));
  return known.length > 0 ? <Compared known={known} /> : <NoKnownPool />;
}
