import type { Address } from "@solana/kit";
import { KNOWN_TOKENS, type KnownToken, type NewPool, type Pool } from "@uamm/sdk";
import guarded from "../../../examples/guarded.toml";
import stable from "../../../examples/stable.toml";
import volatile from "../../../examples/volatile.toml";

export function isStablePool(tokens: readonly KnownToken[]): boolean {
  return tokens.every(({ isStable }) => isStable);
}

/**
 * A pool of known tokens with the settings of the example that fits them, and no deposit yet. Each
 * token is priced as the example's first token of its kind, stable or not.
 */
export function planPool(tokens: readonly KnownToken[], keeper: Address | undefined): NewPool {
  const example = isStablePool(tokens) ? stable : keeper ? guarded : volatile;
  const isStable = (mint: string): boolean | undefined =>
    KNOWN_TOKENS.find((known) => known.mint === mint)?.isStable;
  const { guard } = example;
  return {
    index: 0,
    timelock: example.timelock,
    settings: {
      feePpm: example.fee_ppm,
      managerSharePpm: example.manager_share_ppm,
      depth: example.depth,
      inputSlippage: example.input_slippage,
    },
    guard: keeper && guard && { keeper, depth: guard.depth, life: guard.life },
    assets: tokens.map((token) => {
      const like = example.assets.find(({ mint }) => isStable(mint) === token.isStable);
      if (!like) throw new Error(`No example has a token like ${token.symbol}`);
      return {
        symbol: token.symbol,
        mint: token.mint,
        feedId: token.feedId,
        priceAccount: token.priceAccount,
        priceSettings: {
          maxAge: like.max_age,
          maxConfidencePpm: like.max_confidence_ppm,
          confidenceMultiplePpm: like.confidence_multiple_ppm,
          driftPpm: like.drift_ppm,
        },
        ceilingPpm: like.ceiling_ppm,
        amount: 0n,
      };
    }),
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
    unfinished.assets.every(({ mint, symbol, priceSettings }, index) => {
      const wanted = plan.assets[index];
      const isSame = wanted?.mint === mint && wanted.symbol === symbol;
      return isSame && holds(priceSettings, wanted.priceSettings);
    })
  );
}
