import type { Address } from "@solana/kit";
import {
  CATALOGUE,
  type CatalogueToken,
  type NewPool,
  type OpeningAsset,
  type Pool,
} from "@uamm/sdk";
import earning from "../../../examples/earning.toml";
import guarded from "../../../examples/guarded.toml";
import stable from "../../../examples/stable.toml";
import staked from "../../../examples/staked.toml";
import volatile from "../../../examples/volatile.toml";

/** The floor of a token that no example has. */
const USUAL_FLOOR_PPM = 900_000;

/** Each kind of pool, with its example and the tokens that it is for. */
export const PRESETS = {
  volatile: { example: volatile, name: "Volatile", suits: "volatile tokens" },
  stable: { example: stable, name: "Stablecoins", suits: "stablecoins" },
  staked: { example: staked, name: "Staked SOL", suits: "SOL and staked SOL" },
  earning: { example: earning, name: "Earning", suits: "a dollar and the tokens that earn on it" },
};

export type Preset = keyof typeof PRESETS;

/** Whether a token is a stablecoin, or can be redeemed for one. */
function isDollar({ feedId }: { feedId: string }): boolean {
  return CATALOGUE.some((known) => known.isStable && known.feedId === feedId);
}

/** The settings for staked and earning tokens are safe only where one feed prices them all. */
export function presetOf(tokens: readonly { feedId: string }[]): Preset {
  const hasOneFeed = tokens.length > 1 && new Set(tokens.map(({ feedId }) => feedId)).size === 1;
  if (tokens.every(isDollar)) return hasOneFeed ? "earning" : "stable";
  return hasOneFeed ? "staked" : "volatile";
}

/** The tokens of a preset's example. */
export function tokensFor(preset: Preset): CatalogueToken[] {
  const { assets } = PRESETS[preset].example;
  return CATALOGUE.filter((token) => assets.some(({ mint }) => mint === token.mint));
}

/** A token priced as the example's most like it, and with the ages that its feeds need. */
function planAsset(token: CatalogueToken, example: typeof volatile): OpeningAsset {
  const alike = example.assets.filter((asset) => isDollar(asset) === isDollar(token));
  const like =
    alike.find(({ mint }) => mint === token.mint) ??
    alike.find((asset) => Boolean(asset.rate) === Boolean(token.rate)) ??
    alike[0];
  if (!like) throw new Error(`No example has a token like ${token.symbol}`);
  const { symbol, mint, feedId, priceAccount, rate } = token;
  return {
    ...{ symbol, mint, feedId, priceAccount, rate, amount: 0n },
    priceSettings: { ...like.priceSettings, maxAge: token.feed.maxAge },
    ceilingPpm: like.ceilingPpm,
    floorPpm: like.floorPpm || USUAL_FLOOR_PPM,
  };
}

/** What a creator has chosen. */
export interface Choices {
  tokens: readonly CatalogueToken[];
  /** Null for no guard. Its keeper can be named later. */
  guard: { keeper: Address | undefined } | null;
  /** The half-made pool to finish, which keeps all that it has. */
  started?: Pool | undefined;
}

/** Whether a half-made pool has a guard, or a fee that is too low to do without one. */
export function needsGuard({ guard, settings }: Pool): boolean {
  return guard.life > 0 || settings.feePpm < volatile.settings.feePpm;
}

/** A pool with the settings of the example that fits its tokens, and no deposit yet. */
export function planPool({ tokens, guard, started }: Choices): NewPool {
  const present = started?.assets ?? [];
  const added = tokens.filter((token) => !present.some(({ mint }) => mint === token.mint));
  const example = guard ? guarded : PRESETS[presetOf([...present, ...added])].example;
  const terms = started?.guard.life ? started.guard : guard && guarded.guard;
  const kept = present.map((asset) => {
    const known = tokens.find(({ mint }) => mint === asset.mint);
    const usual = known && planAsset(known, example);
    const floorPpm = asset.floorPpm || (usual?.floorPpm ?? USUAL_FLOOR_PPM);
    return { ...asset, floorPpm, ceilingPpm: asset.ceilingPpm || usual?.ceilingPpm, amount: 0n };
  });
  // A fee below one step of a rate is arbitraged at each.
  const rated = added.filter(({ rate }) => rate);
  const leastFees = rated.map((token) => (isDollar(token) ? earning : staked).settings.feePpm);
  const feePpm = Math.max(example.settings.feePpm, ...leastFees);
  return {
    index: started?.index ?? 0,
    timelock: started?.timelock ?? example.timelock,
    settings: started?.settings ?? { ...example.settings, feePpm },
    fixedTargets: started?.fixedTargets,
    guard: terms
      ? { depth: terms.depth, life: terms.life, keeper: guard?.keeper ?? started?.keeper }
      : undefined,
    assets: [...kept, ...added.map((token) => planAsset(token, example))],
  };
}

/** Whether a half-made pool is the start of a planned one. */
export function begins(unfinished: Pool, plan: NewPool): boolean {
  const holds = <T extends object>(found: T, wanted: T | undefined): boolean =>
    wanted !== undefined &&
    (Object.keys(wanted) as (keyof T)[]).every((k) => found[k] === wanted[k]);
  return (
    unfinished.timelock === plan.timelock &&
    holds(unfinished.settings, plan.settings) &&
    unfinished.assets.every(({ mint, symbol, priceSettings, rate }, index) => {
      const wanted = plan.assets[index];
      const isSame = wanted?.mint === mint && wanted.symbol === symbol;
      const hasRate =
        rate?.feedId === wanted?.rate?.feedId && rate?.maxAge === wanted?.rate?.maxAge;
      return isSame && hasRate && holds(priceSettings, wanted.priceSettings);
    })
  );
}
