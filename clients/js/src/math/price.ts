// From an oracle's reading to the pool's bid and ask.

import { MathError } from "./error.js";
import { PPM, rootUp } from "./integers.js";
import { mul, scaled, timesTenTo, type Scaled } from "./scaled.js";

const MAX_DECIMALS = 18;
const MIN_EXPONENT = -30;
const MAX_EXPONENT = 12;
const MAX_CONFIDENCE_MULTIPLE_PPM = 10_000_000;
const MAX_DRIFT_PPM = 10_000;
const PPM_DIGITS = 6;
/** The binary places of `√age`. */
const ROOT_BITS = 32n;
/** Parts to a unit of `fair`: fine enough to hold the spread exactly. */
const FINE = PPM << ROOT_BITS;

/** An oracle's reading: a whole token is worth `(price ± confidence) · 10^exponent`. */
export type OraclePrice = {
  readonly price: bigint;
  readonly confidence: bigint;
  readonly exponent: number;
};

/** Which prices a pool accepts for one asset, and the spread that it adds to them. */
export type PriceSettings = {
  /** The oldest price, and the furthest ahead, in seconds. */
  readonly maxAge: number;
  /** The widest confidence interval, in millionths of the price. */
  readonly maxConfidencePpm: number;
  /** How many confidence intervals the spread counts, in millionths. */
  readonly confidenceMultiplePpm: number;
  /** The spread for each √second of a price's age, in millionths of it. */
  readonly driftPpm: number;
};

/** An atom is worth `fair · 10^power`. The bid and the ask are `spread / FINE` from `fair`. */
export type Price = {
  readonly fair: bigint;
  readonly spread: bigint;
  readonly power: number;
  readonly decimals: number;
};

/** Sets the spread to `confidenceMultiple·confidence + price·drift·√age`, and checks no limit. */
export function uncheckedPrice(
  { price, confidence, exponent }: OraclePrice,
  decimals: number,
  age: bigint,
  settings: PriceSettings,
): Price {
  if (price <= 0n) throw new MathError("PriceNotPositive");
  if (exponent < MIN_EXPONENT || exponent > MAX_EXPONENT) {
    throw new MathError("PriceExponentOutOfRange");
  }
  const drift = age > 0n ? rootUp(age << (2n * ROOT_BITS)) * BigInt(settings.driftPpm) : 0n;
  const multiple = BigInt(settings.confidenceMultiplePpm) << ROOT_BITS;
  const spread = price * drift + confidence * multiple;
  return { fair: price, spread, power: exponent - decimals, decimals };
}

/** Checks a reading that is `age` seconds old, and adds the spread. */
export function checkedPrice(
  reading: OraclePrice,
  decimals: number,
  age: bigint,
  settings: PriceSettings,
): Price {
  if (
    decimals > MAX_DECIMALS ||
    settings.confidenceMultiplePpm > MAX_CONFIDENCE_MULTIPLE_PPM ||
    settings.driftPpm > MAX_DRIFT_PPM
  ) {
    throw new MathError("InvalidSetting");
  }
  if (age > settings.maxAge) throw new MathError("PriceStale");
  if (age < -settings.maxAge) throw new MathError("PriceInFuture");
  const price = uncheckedPrice(reading, decimals, age, settings);
  if (reading.confidence * PPM > price.fair * BigInt(settings.maxConfidencePpm)) {
    throw new MathError("PriceUncertain");
  }
  if (price.spread > (price.fair * FINE) >> 1n) throw new MathError("SpreadTooWide");
  return price;
}

export function withoutSpread(price: Price): Price {
  return { ...price, spread: 0n };
}

/** The fair price, the bid and the ask of a whole token, for display. */
export function displayPrice(price: Price): { fair: number; bid: number; ask: number } {
  const fair = Number(`${price.fair}e${price.power + price.decimals}`);
  const spread = (fair * Number(price.spread)) / Number(price.fair * FINE);
  return { fair, bid: Math.max(fair - spread, 0), ask: fair + spread };
}

/** A bid is multiplied by the fee's complement in millionths, so its unit is that much smaller. */
function bidPower(price: Price): number {
  return price.power - PPM_DIGITS;
}

/** What the pool pays for an atom after the fee, in units of `10^unit`, rounded down. */
export function bid(price: Price, feePpm: number, unit: number): Scaled {
  const kept = mul(scaled(price.fair * FINE - price.spread), scaled(PPM - BigInt(feePpm)), "down");
  return timesTenTo(kept, bidPower(price) - unit, "down");
}

/** What the pool charges for an atom, in units of `10^unit`, rounded up. */
export function ask(price: Price, unit: number): Scaled {
  return timesTenTo(scaled(price.fair * FINE + price.spread, "up"), price.power - unit, "up");
}

/** The seller's bid after the fee and the buyer's ask, in the largest unit that keeps both whole. */
export function bidAndAsk(feePpm: number, sell: Price, buy: Price): [Scaled, Scaled] {
  const unit = Math.min(bidPower(sell), buy.power);
  return [bid(sell, feePpm, unit), ask(buy, unit)];
}

/** The unit for the bid and the ask of each of these prices. */
export function unitOfAll(prices: readonly Price[]): number {
  return Math.min(...prices.map(bidPower));
}
