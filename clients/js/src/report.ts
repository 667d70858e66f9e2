// Figures that describe a pool. They use the newest prices known, however old those are.

import type { Address } from "@solana/kit";

import type { Reading } from "./external/pyth.js";
import { readIssuerPowers, readMint, type HeldPower, type TransferFee } from "./external/token.js";
import { sum } from "./math/integers.js";
import { displayPrice, uncheckedPrice, type Price } from "./math/price.js";
import * as value from "./math/value.js";
import { assetAt, findAsset, guardedUntil, type Asset, type AssetRef } from "./pool.js";
import type { FairPrice } from "./price-note.js";
import { latestOf, livePost, priceAsset, readAsset, termsOf } from "./pricing.js";
import { attempt, calculate, Refusal } from "./refusal.js";
import { dataOf, holdingOf, readingOf, type Snapshot } from "./snapshot.js";

/** Targets that are worth less than this part of the pool leave a surplus with no curve. */
const LAGGING_PERCENT = 95n;

/** The price of a whole token in the quote currency, for display. A live post sets the two sides. */
export type PriceReport = {
  readonly fair: number;
  readonly bid: number;
  readonly ask: number;
  /** When Pyth published it, in Unix time. */
  readonly publishTime: bigint;
  /** In seconds, from the clock or a later price. It is negative for one that is too far ahead. */
  readonly age: number;
};

/** One asset of a pool, now. */
export type AssetReport = {
  readonly asset: Asset;
  /** The recorded reserve, cut to what the vault really holds. */
  readonly reserve: bigint;
  readonly target: bigint;
  /** What the reserve is worth. */
  readonly value: bigint | null;
  readonly price: PriceReport | null;
  /** Why the pool would not trade this asset now. */
  readonly refusal: Refusal | null;
  /** Who can freeze the vault. */
  readonly freezeAuthority: Address | null;
  readonly transferFee: TransferFee | null;
  /** The powers that its issuer holds now. */
  readonly heldPowers: readonly HeldPower[];
};

/** A pool, now. Its values are null where an asset has no price at all. */
export type PoolReport = {
  /** The worth of the reserves (`TV`). */
  readonly totalValue: bigint | null;
  /** The worth of the basket, had it only been held (`TB`). */
  readonly targetBalance: bigint | null;
  /** The impermanent gain (`TV − TB`). A loss is negative. */
  readonly gain: bigint | null;
  readonly assets: readonly AssetReport[];
  /** The last second of the keeper's post, while one is live. */
  readonly guardedUntil: bigint | null;
  /** The curve's depth now: the guard's while a post is live. */
  readonly depth: number;
  /** Whether the targets are worth under 95% of the pool. A stale price can take the rest at once. */
  readonly targetsLag: boolean;
};

function lastReading(snapshot: Snapshot, index: number): Reading {
  const offered = attempt(() => readingOf(snapshot, index));
  return offered instanceof Refusal ? assetAt(snapshot.pool.assets, index).reading : offered;
}

/** An asset's newest price, with the spread that it has at the time `latest`. */
function lastPrice(
  snapshot: Snapshot,
  index: number,
  latest = snapshot.now,
): { price: Price; reading: Reading } | null {
  const [asset, reading] = [assetAt(snapshot.pool.assets, index), lastReading(snapshot, index)];
  const [age, posted] = [latest - reading.publishTime, livePost(snapshot, asset)];
  const price = attempt(() =>
    calculate(() => uncheckedPrice(reading, asset.decimals, age, asset.priceSettings, posted)),
  );
  return price instanceof Refusal ? null : { price, reading };
}

/** The last fair price of each asset, or null where one has none. */
export function lastPrices(snapshot: Snapshot): FairPrice[] | null {
  const all = snapshot.pool.assets.map((_, index) => lastPrice(snapshot, index)?.reading);
  if (!all.every((each) => each !== undefined)) return null;
  return all.map(({ price, exponent }) => ({ price, exponent }));
}

/** What `amount` of an asset is worth at its last fair price, or null where it has none. */
export function worth(snapshot: Snapshot, asset: AssetRef, amount: bigint): bigint | null {
  const last = lastPrice(snapshot, findAsset(snapshot.pool, asset));
  return last && value.worth(amount, last.price);
}

/** What one amount of each asset is worth, or null where an asset has no price. */
export function worthOfAll(snapshot: Snapshot, amounts: readonly bigint[]): bigint | null {
  const values = amounts.map((amount, index) => worth(snapshot, index, amount));
  return values.every((each) => each !== null) ? sum(values) : null;
}

function reportAsset(snapshot: Snapshot, index: number, latest: bigint): AssetReport {
  const asset = assetAt(snapshot.pool.assets, index);
  const holding = attempt(() => holdingOf(snapshot, asset));
  const { reserve, vault } = holding instanceof Refusal ? { ...asset, vault: null } : holding;
  const last = lastPrice(snapshot, index, latest);
  const priced = attempt(() => priceAsset(snapshot, readAsset(snapshot, index), latest));
  const mint = dataOf(snapshot, asset.mint);
  return {
    asset,
    reserve,
    target: asset.target,
    value: last && value.worth(reserve, last.price),
    price: last && {
      ...displayPrice(last.price),
      publishTime: last.reading.publishTime,
      age: Number(latest - last.reading.publishTime),
    },
    refusal: priced instanceof Refusal ? priced : null,
    freezeAuthority: readMint(mint)?.freezeAuthority ?? null,
    transferFee: vault?.fee ?? null,
    heldPowers:
      vault && mint.length > 0 ? readIssuerPowers(asset.symbol, mint) : asset.issuerPowers,
  };
}

/** Describes a pool, even while a stale price, a pause or its keeper stops its trades. */
export function reportPool(snapshot: Snapshot): PoolReport {
  const { pool, now } = snapshot;
  const readings = pool.assets.map((_, index) => lastReading(snapshot, index));
  const assets = readings.map((_, index) => reportAsset(snapshot, index, latestOf(now, readings)));
  const total = (amount: (asset: AssetReport) => bigint): bigint | null =>
    worthOfAll(snapshot, assets.map(amount));
  const totalValue = total(({ reserve }) => reserve);
  const targetBalance = total(({ asset }) => asset.basketTarget);
  const targets = total(({ target }) => target);
  return {
    totalValue,
    targetBalance,
    gain: totalValue === null || targetBalance === null ? null : totalValue - targetBalance,
    assets,
    guardedUntil: guardedUntil(pool, now),
    depth: termsOf(snapshot).depth,
    targetsLag: targets !== null && targets * 100n < (totalValue ?? 0n) * LAGGING_PERCENT,
  };
}
