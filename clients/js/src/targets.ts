// A pool's targets as its supply, its reserves or its basket change.

import { fitting } from "./math/error.js";
import { min, U64_MAX } from "./math/integers.js";
import { basketTarget, rise, scaledTarget } from "./math/targets.js";
import type { Pool } from "./pool-types.js";
import { calculate, refusal } from "./refusal.js";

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

/** The pool with each target in `targets`, and each reserve in `reserves`. */
export function withLevels(
  pool: Pool,
  targets: readonly bigint[],
  reserves: readonly bigint[] = [],
): Pool {
  const assets = pool.assets.map((asset, index) => ({
    ...asset,
    target: targets[index] ?? asset.target,
    reserve: reserves[index] ?? asset.reserve,
  }));
  return { ...pool, assets };
}

/** The pool with its targets raised, if every reserve is past its margin. */
export function withRise(pool: Pool): Pool {
  const risen = pool.fixedTargets ? null : rise(pool.assets, pool.supply);
  return risen ? { ...withLevels(pool, risen.targets), targetScale: risen.scale } : pool;
}

/**
 * The pool with a new basket as its targets, in place of any that had risen. A target that does not
 * fit stops at the largest that does: the basket can be applied once the supply has fallen.
 */
export function withBasket(pool: Pool, amounts: readonly bigint[], basketShares: bigint): Pool {
  const assets = pool.assets.map((asset, index) => {
    const basket = amounts[index] ?? 0n;
    const target = min(basketTarget(basket, basketShares, pool.supply), U64_MAX);
    return { ...asset, basket, target, basketTarget: target };
  });
  return { ...pool, assets, basketShares, targetScale: null };
}
