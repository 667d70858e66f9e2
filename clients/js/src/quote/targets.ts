// A pool's targets after an instruction, which a quote needs only for what they refuse.

import { fitting } from "../math/error.js";
import { basketTarget, ceiling, isPastMargin, scaledTarget, targetScale } from "../math/targets.js";
import { assetAt, type Pool } from "../pool.js";
import { calculate, overLimit, refusal } from "../refusal.js";

/** A pool after an instruction, before any rise. A list has one entry for each asset. */
export type Levels = {
  readonly reserves: readonly bigint[];
  readonly targets: readonly bigint[];
  readonly supply: bigint;
};

/** Each target at a new supply, if it fits. */
export function targetsAt(pool: Pool, supply: bigint): bigint[] {
  const { targetScale: scale, basketShares } = pool;
  return pool.assets.map(({ symbol, basket }) =>
    calculate(
      () =>
        fitting(
          scale ? scaledTarget(basket, supply, scale) : basketTarget(basket, basketShares, supply),
        ),
      (code) => refusal(code, symbol),
    ),
  );
}

function risenTarget(pool: Pool, { reserves, targets, supply }: Levels, index: number): bigint {
  const held = pool.assets.map(({ basket }, i) => ({ basket, reserve: assetAt(reserves, i) }));
  const rises = held.every(({ reserve }, i) => isPastMargin(reserve, assetAt(targets, i)));
  const scale = rises && !pool.fixedTargets && targetScale(held, supply);
  return scale ? scaledTarget(assetAt(held, index).basket, supply, scale) : assetAt(targets, index);
}

/** Refuses to leave a raised reserve past its ceiling, once any rise of the targets is made. */
export function requireUnderCeiling(pool: Pool, after: Levels, index: number): void {
  const { symbol, ceilingPpm } = assetAt(pool.assets, index);
  const most = ceiling(risenTarget(pool, after, index), ceilingPpm);
  const reserve = assetAt(after.reserves, index);
  if (most !== null && reserve > most) throw overLimit("CeilingExceeded", symbol, reserve, most);
}
