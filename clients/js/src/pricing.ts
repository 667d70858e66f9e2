// From a snapshot to the terms, bids and asks that an instruction would use.

import type { Reading } from "./external/pyth.js";
import { requireMovable, type Vault } from "./external/token.js";
import { MAX_PRICE_LEAD } from "./generated/constants.js";
import type { Market, Terms } from "./math/curve.js";
import type { MathErrorCode } from "./math/error.js";
import { divideUp, max, min, PPM, U64_MAX } from "./math/integers.js";
import { checkedPrice, type GuardPrice } from "./math/price.js";
import { assetAt, guardedUntil, type Asset } from "./pool.js";
import { calculate, Refusal, refusal } from "./refusal.js";
import { holdingOf, readingOf, type Snapshot } from "./snapshot.js";

const I64_MAX = 0x7fff_ffff_ffff_ffffn;

/** The fee and the curve now: the guard's depth while a post is live. */
export function termsOf({ pool, now }: Snapshot): Terms {
  const isGuarded = guardedUntil(pool, now) !== null;
  return isGuarded ? { ...pool.settings, depth: pool.guard.depth } : pool.settings;
}

/** The keeper's bid and ask for an asset, while its post is live. */
export function livePost({ pool, now }: Snapshot, asset: Asset): GuardPrice | null {
  return guardedUntil(pool, now) === null ? null : asset.guardPrice;
}

/**
 * The time from which ages are measured. The cluster's clock can be slow, and a verified price
 * proves that its time has come. One that is too far ahead counts for nothing.
 */
export function latestOf(now: bigint, readings: readonly Reading[]): bigint {
  return readings
    .map(({ publishTime }) => publishTime)
    .filter((time) => time - now <= MAX_PRICE_LEAD)
    .reduce(max, now);
}

function priceRefusal(code: MathErrorCode, asset: Asset, reading: Reading, age: bigint): Refusal {
  const { symbol, priceSettings } = asset;
  const uncertain = (): string =>
    `uncertain by ${min(divideUp(reading.confidence * PPM, reading.price), U64_MAX)} ppm`;
  switch (code) {
    case "PriceStale":
      return pastLimit(code, symbol, `${age} s old`, priceSettings.maxAge);
    case "PriceUncertain":
      return pastLimit(code, symbol, uncertain(), priceSettings.maxConfidencePpm);
    case "SpreadTooWide":
      return refusal(code, symbol, `${uncertain()} and ${age} s old`);
    case "PriceExponentOutOfRange":
      return refusal(code, symbol, `found ${reading.exponent}`);
    default:
      return refusal(code, symbol, `found ${reading.price}`);
  }
}

function pastLimit(code: Refusal["code"], symbol: string, found: string, limit: number): Refusal {
  return new Refusal(code, `${symbol} price is ${found}; this pool allows ${limit}`, symbol);
}

/** One asset before its price is checked, which needs the other assets' times. */
type ReadAsset = { asset: Asset; vault: Vault; reserve: bigint; reading: Reading };

/** One asset as pricing sees it now. */
export type PricedAsset = Market & { readonly vault: Vault };

export function readAsset(snapshot: Snapshot, index: number): ReadAsset {
  const asset = assetAt(snapshot.pool.assets, index);
  const holding = holdingOf(snapshot, asset);
  requireMovable(holding.vault);
  return { asset, ...holding, reading: readingOf(snapshot, index) };
}

/** Checks an asset's price at the time `latest`, or refuses as the program would. */
export function priceAsset(snapshot: Snapshot, read: ReadAsset, latest: bigint): PricedAsset {
  const { asset, vault, reserve, reading } = read;
  const { symbol, decimals, priceSettings, target } = asset;
  if (reading.publishTime > latest) {
    const ahead = `${reading.publishTime - snapshot.now} s ahead`;
    throw pastLimit("PriceInFuture", symbol, ahead, MAX_PRICE_LEAD);
  }
  const [age, posted] = [min(latest - reading.publishTime, I64_MAX), livePost(snapshot, asset)];
  const price = calculate(
    () => checkedPrice(reading, decimals, age, priceSettings, posted),
    (code) =>
      code === "SpreadTooWide" && posted
        ? refusal(code, symbol, "the keeper's post has closed this token")
        : priceRefusal(code, asset, reading, age),
  );
  return { vault, reserve, target, price };
}

/** Some assets, or all of them, at the prices of one instruction that uses those. */
export function pricedAssets(
  snapshot: Snapshot,
  indexes: readonly number[] = [...snapshot.pool.assets.keys()],
): PricedAsset[] {
  const read = indexes.map((index) => readAsset(snapshot, index));
  const readings = read.map(({ reading }) => reading);
  const latest = latestOf(snapshot.now, readings);
  return read.map((each) => priceAsset(snapshot, each, latest));
}

/** Two assets, at the prices of a swap between them. */
export function pricedPair(
  snapshot: Snapshot,
  sell: number,
  buy: number,
): [PricedAsset, PricedAsset] {
  return pricedAssets(snapshot, [sell, buy]) as [PricedAsset, PricedAsset];
}
