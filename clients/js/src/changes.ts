// Every setting of a pool, described once as a `Change`. A new setting needs a field where
// `decodePool` puts it, and an entry in `SETTINGS`.

import * as limit from "./generated/constants.js";
import type { Change } from "./generated/index.js";
import { U64_MAX } from "./math/integers.js";
import type { PriceSettings } from "./math/price.js";
import type { Asset, Pool, Rate, Settings } from "./pool-types.js";
import { overLimit, refusal } from "./refusal.js";
import { withBasket, withRise } from "./targets.js";

type Kind = Change["__kind"];
type Value<K extends Kind> = Omit<Extract<Change, { __kind: K }>, "__kind" | "asset">;

/** A number's name in the program's refusals, and the least and the most that it may be. */
type Bounds = readonly [name: string, least: number | bigint, most: number | bigint];

type Setting<V> = {
  /** What else sets it: `propose_settings`, `add_rated_asset`, or nothing but a change. */
  readonly group: "proposal" | "rate" | "option";
  /** Its value in force, for the pool or for each asset that has one. */
  readonly list: (pool: Pool) => (V & { asset?: number })[];
  /** The pool with a new value, unless that is out of bounds. */
  readonly apply: (pool: Pool, value: V & { asset?: number }) => Pool;
};

const PPM = 1_000_000;
const MAX_DEPTH = 100;
const U32_MAX = 0xffff_ffff;

function within<N extends number | bigint>(found: N, bounds: Bounds, symbol?: string): N {
  const [name, least, most] = bounds;
  if (found >= least && found <= most && (typeof found === "bigint" || Number.isInteger(found))) {
    return found;
  }
  throw refusal(
    "InvalidSetting",
    symbol,
    `${name} is ${found}; it must be from ${least} to ${most}`,
  );
}

function ofPool<V extends object>(
  group: Setting<V>["group"],
  read: (pool: Pool) => V,
  write: (value: V, pool: Pool) => Partial<Pool>,
): Setting<V> {
  return {
    group,
    list: (pool) => [read(pool)],
    apply: (pool, value) => ({ ...pool, ...write(value, pool) }),
  };
}

function ofAsset<V extends object>(
  group: Setting<V>["group"],
  read: (asset: Asset) => V | null,
  write: (value: V, asset: Asset) => Partial<Asset>,
): Setting<V> {
  return {
    group,
    list: ({ assets }) =>
      assets.map(read).flatMap((value, asset) => (value ? [{ asset, ...value }] : [])),
    apply(pool, value) {
      const { asset: index = -1 } = value;
      const asset = pool.assets[index];
      if (!asset) throw refusal("UnknownAsset", null, `found ${index}`);
      return { ...pool, assets: pool.assets.with(index, { ...asset, ...write(value, asset) }) };
    },
  };
}

function ofSettings<V extends object>(
  read: (settings: Settings) => V,
  write: (value: V) => Partial<Settings>,
): Setting<V> {
  return ofPool(
    "proposal",
    ({ settings }) => read(settings),
    (value, { settings }) => ({ settings: { ...settings, ...write(value) } }),
  );
}

/** One of an asset's price settings, which its change carries as `field`. */
function ofPrice<F extends string>(
  field: F,
  key: keyof PriceSettings,
  bounds: Bounds,
): Setting<Record<F, number>> {
  return ofAsset(
    "proposal",
    ({ priceSettings }) => ({ [field]: priceSettings[key] }) as Record<F, number>,
    (value, { priceSettings, symbol }) => ({
      priceSettings: { ...priceSettings, [key]: within(value[field], bounds, symbol) },
    }),
  );
}

function ofRate<V extends object>(
  read: (rate: Rate) => V,
  write: (value: V, symbol: string) => Partial<Rate>,
): Setting<V> {
  return ofAsset(
    "rate",
    ({ rate }) => (rate ? read(rate) : null),
    (value, { rate, symbol }) => {
      if (!rate) throw refusal("NoRate", symbol);
      return { rate: { ...rate, ...write(value, symbol) } };
    },
  );
}

/** A part of an asset's target, where zero is none. */
function ofTarget(key: "ceilingPpm" | "floorPpm", bounds: Bounds): Setting<{ ppm: number }> {
  return ofAsset(
    "option",
    (asset) => ({ ppm: asset[key] ?? 0 }),
    ({ ppm }, { symbol }) => ({ [key]: ppm === 0 ? 0 : within(ppm, bounds, symbol) }),
  );
}

function basketOf({ shares, amounts }: Value<"Basket">, pool: Pool): Pool {
  if (pool.supply === 0n) throw refusal("NotOpen");
  const count = amounts.findLastIndex((amount) => amount !== 0n) + 1;
  if (count > pool.assets.length)
    throw overLimit("WrongAssetCount", null, count, pool.assets.length);
  within(shares, ["basket shares", 1, U64_MAX]);
  const basket = pool.assets.map(({ symbol }, index) =>
    within(amounts[index] ?? 0n, ["basket amount", 1, U64_MAX], symbol),
  );
  return withBasket(pool, basket, shares);
}

const SETTINGS: { [K in Kind]: Setting<Value<K>> } = {
  Guard: ofPool(
    "option",
    ({ guard: { depth, life } }) => ({ depth, life }),
    ({ depth, life }) => ({
      guard: {
        life: within(life, ["guard life", 0, limit.MAX_GUARD_LIFE]),
        depth: within(depth, ["guard depth", Math.min(life, 1), MAX_DEPTH]),
      },
    }),
  ),
  FixedTargets: ofPool(
    "option",
    ({ fixedTargets }) => ({ fields: [fixedTargets] as const }),
    ({ fields: [fixedTargets] }) => ({ fixedTargets }),
  ),
  Ceiling: ofTarget("ceilingPpm", ["ceiling_ppm", PPM, U32_MAX]),
  Floor: ofTarget("floorPpm", ["floor_ppm", 0, PPM - 1]),
  Fee: ofSettings(
    ({ feePpm }) => ({ ppm: feePpm }),
    ({ ppm }) => ({ feePpm: within(ppm, ["fee_ppm", 0, 50_000]) }),
  ),
  ManagerShare: ofSettings(
    ({ managerSharePpm }) => ({ ppm: managerSharePpm }),
    ({ ppm }) => ({ managerSharePpm: within(ppm, ["manager_share_ppm", 0, 250_000]) }),
  ),
  Depth: ofSettings(
    ({ depth }) => ({ fields: [depth] as const }),
    ({ fields: [depth] }) => ({ depth: within(depth, ["depth", 1, MAX_DEPTH]) }),
  ),
  InputSlippage: ofSettings(
    ({ inputSlippage }) => ({ fields: [inputSlippage] as const }),
    ({ fields: [inputSlippage] }) => ({ inputSlippage }),
  ),
  PriceAccount: ofAsset(
    "proposal",
    ({ priceAccount }) => ({ account: priceAccount }),
    ({ account }) => ({ priceAccount: account }),
  ),
  MaxAge: ofPrice("seconds", "maxAge", ["max_age", 1, limit.MAX_PRICE_AGE]),
  MaxConfidence: ofPrice("ppm", "maxConfidencePpm", [
    "max_confidence_ppm",
    1,
    limit.MAX_CONFIDENCE_PPM,
  ]),
  ConfidenceMultiple: ofPrice("ppm", "confidenceMultiplePpm", [
    "confidence_multiple_ppm",
    0,
    10 * PPM,
  ]),
  Drift: ofPrice("ppm", "driftPpm", ["drift_ppm", 0, 10_000]),
  // Proposing a basket, even the present one, also undoes any rise of the targets.
  Basket: { group: "proposal", list: () => [], apply: (pool, value) => basketOf(value, pool) },
  RatePriceAccount: ofRate(
    ({ priceAccount }) => ({ account: priceAccount }),
    ({ account }) => ({ priceAccount: account }),
  ),
  RateMaxAge: ofRate(
    ({ maxAge }) => ({ seconds: maxAge }),
    ({ seconds }, symbol) => ({
      maxAge: within(seconds, ["rate_max_age", 1, limit.MAX_RATE_AGE], symbol),
    }),
  ),
};

/** Every setting in force but the basket, as the change that would set it. */
export function allSettings(pool: Pool): Change[] {
  return Object.entries(SETTINGS).flatMap(([__kind, { list }]) =>
    list(pool).map((value) => ({ __kind, ...value }) as Change),
  );
}

/**
 * The pool as it would be with `changes` in force, of which a later one prevails. It throws the
 * program's `Refusal` where one is out of bounds.
 */
export function withChanges(pool: Pool, changes: readonly Change[]): Pool {
  return withRise(previewChanges(pool, changes));
}

/**
 * The same without the rise of the targets that applying would bring now. A trade can prevent that
 * rise, so this is what providers should be shown.
 */
export function previewChanges(pool: Pool, changes: readonly Change[]): Pool {
  return changes.reduce(
    (before, change) => (SETTINGS[change.__kind] as Setting<object>).apply(before, change),
    pool,
  );
}

/** The change that makes `amounts` the targets of a supply of `shares`. */
export function basketChange(amounts: readonly bigint[], shares: bigint): Change {
  const padded = Array.from({ length: 8 }, (_, index) => amounts[index] ?? 0n);
  return { __kind: "Basket", shares, amounts: padded };
}

/** What else than a change sets the same thing. */
export function groupOf(change: Change): Setting<object>["group"] {
  return SETTINGS[change.__kind].group;
}

/** The changes that lead from one pool's settings to another's, but for the basket. */
export function changesBetween(from: Pool, to: Pool): Change[] {
  const before = allSettings(from).map((change) => JSON.stringify(change));
  return allSettings(to).filter((change) => !before.includes(JSON.stringify(change)));
}

/** The change that turns an option off, as it is in a new pool. */
function turnedOff(change: Change): Change {
  const zeros = Object.entries(change).map(([key, value]) => {
    if (key === "__kind" || key === "asset") return [key, value];
    return [key, Array.isArray(value) ? [false] : 0];
  });
  return Object.fromEntries(zeros) as Change;
}

/** A wanted pool with the options that it has so far: those of `made`, and otherwise none. */
export function withOptionsOf(made: Pool | null, wanted: Pool): Pool {
  const options = (pool: Pool): Change[] =>
    allSettings(pool).filter((change) => groupOf(change) === "option");
  return withChanges(wanted, [...options(wanted).map(turnedOff), ...(made ? options(made) : [])]);
}
