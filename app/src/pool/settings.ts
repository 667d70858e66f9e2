import type { Asset, PendingProposal, Pool } from "@uamm/sdk";
import { type Market, type Token, tokensOf } from "../chain/market";
import { duration, figure, ppm, tokens } from "../lib/format";

/** Each setting's name, with its value in words. */
type Described = Record<string, string>;

export function describeSettings({
  settings,
  guard,
  fixedTargets,
}: Pick<Pool, "settings" | "guard" | "fixedTargets">): Described {
  return {
    Fee: ppm(settings.feePpm),
    "Manager’s share of the fee": ppm(settings.managerSharePpm),
    Depth: String(settings.depth),
    "Price impact on surplus sales": settings.inputSlippage ? "On" : "Off",
    Guard: guard.life ? `Depth ${guard.depth}, posts last ${duration(guard.life)}` : "Off",
    Targets: fixedTargets ? "Fixed" : "Rise with earnings",
  };
}

export function describeAsset({
  priceSettings,
  ceilingPpm,
}: Pick<Asset, "priceSettings" | "ceilingPpm">): Described {
  return {
    "Oldest price": duration(priceSettings.maxAge),
    "Widest confidence": ppm(priceSettings.maxConfidencePpm),
    "Confidence multiple": figure(priceSettings.confidenceMultiplePpm / 1e6),
    Drift: `${ppm(priceSettings.driftPpm)} per √s`,
    Ceiling: ceilingPpm ? `${ppm(ceilingPpm)} of its target` : "None",
  };
}

/** The pool's proposal, unless it has lapsed and can no longer be applied. */
export function liveProposal({ pool: { proposal }, snapshot }: Market): PendingProposal | null {
  return proposal && snapshot.now <= proposal.lapsesAt ? proposal : null;
}

export interface Difference {
  name: string;
  from: string;
  to: string;
}

function differences(before: Described, after: Described, prefix = ""): Difference[] {
  const all = Object.entries(before).map(([name, from]) => ({
    name: prefix + name,
    from,
    to: after[name] ?? from,
  }));
  return all.filter(({ from, to }) => from !== to);
}

/** What the pending proposal would alter. A new basket shows as the targets at today's supply. */
export function pendingChanges(pool: Pool): Difference[] {
  const { proposal } = pool;
  if (!proposal) return [];
  const { basket, changes, settings } = proposal;
  const ofTokens = tokensOf(pool).flatMap((token) => {
    const describe = (asset: Token): Described => ({
      ...describeAsset(asset),
      "Price account": asset.priceAccount,
      Target: tokens(asset.target, token),
    });
    const target = basket
      ? ((basket.amounts[token.index] ?? 0n) * pool.supply + basket.shares - 1n) / basket.shares
      : token.target;
    const ceiling = changes
      .filter((change) => change.__kind === "Ceiling")
      .find(({ asset }) => asset === token.index);
    const ceilingPpm = ceiling?.ppm ?? token.ceilingPpm;
    const proposed = { ...token, ...proposal.assets[token.index], target, ceilingPpm };
    return differences(describe(token), describe(proposed), `${token.symbol}: `);
  });
  const guard = changes.find((change) => change.__kind === "Guard") ?? pool.guard;
  const fixedTargets =
    changes.find((change) => change.__kind === "FixedTargets")?.fields[0] ?? pool.fixedTargets;
  return [
    ...differences(describeSettings(pool), describeSettings({ settings, guard, fixedTargets })),
    ...ofTokens,
  ];
}
