// Figures that describe a pool. They use the newest prices known, however old those are.

import type { Address } from "@solana/kit";

import type { Reading } from "./external/pyth.js";
import { readMint, type TransferFee } from "./external/token.js";
import { sum } from "./math/integers.js";
import { displayPrice, uncheckedPrice, type Price } from "./math/price.js";
import * as value from "./math/value.js";
import { assetAt, findAsset, type Asset, type AssetRef } from "./pool.js";
import { attempt, calculate, Refusal } from "./refusal.js";
import { dataOf, holdingOf, pricedAsset, readingOf, type Snapshot } from "./snapshot.js";

/** The price of a whole token in the quote currency, for display. */
export type PriceReport = {
  readonly fair: number;
  readonly bid: number;
  readonly ask: number;
  /** When Pyth published it, in Unix time. */
  readonly publishTime: bigint;
  /** In seconds. It is negative for a price that is dated ahead. */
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
};

/** A pool, now. Its values are null where an asset has no price at all. */
export type PoolReport = {
  /** The worth of the reserves (`TV`). */
  readonly totalValue: bigint | null;
  /** The worth of the targets (`TB`). */
  readonly targetBalance: bigint | null;
  /** The impermanent gain (`TV − TB`). A loss is negative. */
  readonly gain: bigint | null;
  readonly assets: readonly AssetReport[];
};

function lastPrice(snapshot: Snapshot, index: number): { price: Price; reading: Reading } | null {
  const asset = assetAt(snapshot.pool.assets, index);
  const offered = attempt(() => readingOf(snapshot, index));
  const reading = offered instanceof Refusal ? asset.reading : offered;
  const age = snapshot.now - reading.publishTime;
  const price = attempt(() =>
    calculate(() => uncheckedPrice(reading, asset.decimals, age, asset.priceSettings)),
  );
  return price instanceof Refusal ? null : { price, reading };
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

function reportAsset(snapshot: Snapshot, asset: Asset, index: number): AssetReport {
  const holding = attempt(() => holdingOf(snapshot, asset));
  const { reserve, vault } = holding instanceof Refusal ? { ...asset, vault: null } : holding;
  const last = lastPrice(snapshot, index);
  const priced = attempt(() => pricedAsset(snapshot, index));
  return {
    asset,
    reserve,
    target: asset.target,
    value: last && value.worth(reserve, last.price),
    price: last && {
      ...displayPrice(last.price),
      publishTime: last.reading.publishTime,
      age: Number(snapshot.now - last.reading.publishTime),
    },
    refusal: priced instanceof Refusal ? priced : null,
    freezeAuthority: readMint(dataOf(snapshot, asset.mint))?.freezeAuthority ?? null,
    transferFee: vault?.fee ?? null,
  };
}

/** Describes a pool, even while a stale price or a pause stops its trades. */
export function reportPool(snapshot: Snapshot): PoolReport {
  const assets = snapshot.pool.assets.map((asset, index) => reportAsset(snapshot, asset, index));
  const reserves = assets.map(({ reserve }) => reserve);
  const targets = assets.map(({ target }) => target);
  const totalValue = worthOfAll(snapshot, reserves);
  const targetBalance = worthOfAll(snapshot, targets);
  const gain = totalValue === null || targetBalance === null ? null : totalValue - targetBalance;
  return { totalValue, targetBalance, gain, assets };
}
