import type { Asset, Pool } from "@uamm/sdk";
import { tokensOf } from "../chain/market";
import { duration, figure, ppm, tokens } from "../lib/format";

/** Each setting's name, with its value in words. */
type Described = Record<string, string>;

export function describeSettings(settings: Pool["settings"]): Described {
  return {
    Fee: ppm(settings.feePpm),
    "Manager’s share of the fee": ppm(settings.managerSharePpm),
    Depth: String(settings.depth),
    "Input slippage": settings.inputSlippage ? "On" : "Off",
  };
}

export function describePriceSettings(settings: Asset["priceSettings"]): Described {
  return {
    "Oldest price": duration(settings.maxAge),
    "Widest confidence": ppm(settings.maxConfidencePpm),
    "Confidence multiple": figure(settings.confidenceMultiplePpm / 1e6),
    Drift: `${ppm(settings.driftPpm)} per √s`,
  };
}

export interface Change {
  name: string;
  from: string;
  to: string;
}

function differences(before: Described, after: Described, prefix = ""): Change[] {
  const changes = Object.entries(before).map(([name, from]) => ({
    name: prefix + name,
    from,
    to: after[name] ?? from,
  }));
  return changes.filter(({ from, to }) => from !== to);
}

/** What the pending proposal would alter. A new basket shows as the targets at today's supply. */
export function pendingChanges(pool: Pool): Change[] {
  const { proposal } = pool;
  if (!proposal) return [];
  const ofTokens = tokensOf(pool).flatMap((token) => {
    const describe = (
      { priceAccount, priceSettings }: Pick<Asset, "priceAccount" | "priceSettings">,
      target: bigint,
    ): Described => ({
      ...describePriceSettings(priceSettings),
      "Price account": priceAccount,
      Target: tokens(target, token),
    });
    const { basket } = proposal;
    const target = basket
      ? ((basket.amounts[token.index] ?? 0n) * pool.supply + basket.shares - 1n) / basket.shares
      : token.target;
    return differences(
      describe(token, token.target),
      describe(proposal.assets[token.index] ?? token, target),
      `${token.symbol}: `,
    );
  });
  return [
    ...differences(describeSettings(pool.settings), describeSettings(proposal.settings)),
    ...ofTokens,
  ];
}
