import { TOKEN_PROGRAM_ADDRESS } from "@solana-program/token";
import { containsBytes, type Address } from "@solana/kit";

import { TOKEN_2022_PROGRAM, ZERO_ADDRESS, type Token } from "./addresses.js";
import { basketChange, changesBetween, groupOf } from "./changes.js";
import { toHex, type AccountData } from "./external/bytes.js";
import type { Reading } from "./external/pyth.js";
import { allowedPowers } from "./external/token.js";
import { POOL_VERSION, PROPOSAL_LIFE, RATED_POOL_VERSION } from "./generated/constants.js";
import * as program from "./generated/index.js";
import { basketTarget } from "./math/targets.js";
import type { Asset, PendingProposal, Pool, Rate, Settings } from "./pool-types.js";
import { refusal } from "./refusal.js";
import { quoted } from "./text.js";

export type { Asset, PendingProposal, Pool, Rate, Settings };

/** The layouts of a pool's account that this version reads. */
export const POOL_VERSIONS: readonly number[] = [POOL_VERSION, RATED_POOL_VERSION];

/** An asset's index in its pool, its mint, or its symbol in any case. */
export type AssetRef = number | string;

function settingsOf(stored: program.StoredSettings): Settings {
  const { feePpm, managerSharePpm, depth } = stored;
  return { feePpm, managerSharePpm, depth, inputSlippage: stored.inputSlippage !== 0 };
}

function readingIn({ reading }: program.Asset): Reading {
  const { price, confidence, exponent, publishTime } = reading;
  return { price, confidence, exponent, publishTime };
}

/** A rate is stored as an asset, in a slot past the tokens. */
function rateOf(pool: program.Pool, index: number): Rate | null {
  const slot = pool.rateSlots[index];
  const stored = slot ? pool.assets[slot] : undefined;
  if (!stored) return null;
  const { feedId, priceAccount, priceSettings } = stored;
  const { maxAge } = priceSettings;
  return { feedId: toHex(feedId), priceAccount, maxAge, reading: readingIn(stored) };
}

function assetOf(stored: program.Asset, index: number, pool: program.Pool): Asset {
  const [symbol = ""] = String.fromCharCode(...stored.symbol.bytes).split("\0");
  return {
    symbol: symbol.replace(/[^ -~]/g, "?"),
    mint: stored.mint,
    tokenProgram: stored.isToken2022 ? TOKEN_2022_PROGRAM : TOKEN_PROGRAM_ADDRESS,
    decimals: stored.decimals,
    vault: stored.vault,
    feedId: toHex(stored.feedId),
    priceAccount: stored.priceAccount,
    reserve: stored.reserve,
    target: stored.target,
    basket: stored.basket,
    managerFees: stored.managerFees,
    reading: readingIn(stored),
    priceSettings: stored.priceSettings,
    issuerPowers: allowedPowers(stored.issuerPowers),
    basketTarget: basketTarget(stored.basket, pool.basketShares, pool.supply),
    ceilingPpm: stored.options.ceilingPpm,
    floorPpm: stored.options.floorPpm,
    rate: rateOf(pool, index),
    volume: stored.volume,
    guardPrice: { bid: stored.guardBid, ask: stored.guardAsk, exponent: stored.guardExponent },
  };
}

function proposalOf(stored: program.Pool, inForce: Pool): PendingProposal {
  const { effectiveAt, basketShares: shares, settings } = stored.pending;
  const proposed = poolOf(inForce.address, inForce.programAddress, {
    ...stored,
    settings,
    options: stored.pendingOptions,
    assets: stored.assets.map((asset) => ({
      ...asset,
      priceAccount: asset.pending.priceAccount,
      priceSettings: asset.pending.priceSettings,
      options: asset.pendingOptions,
    })),
  });
  const amounts = stored.assets.slice(0, stored.assetCount).map(({ pending }) => pending.basket);
  const changes = changesBetween(inForce, proposed);
  return {
    effectiveAt,
    lapsesAt: effectiveAt + BigInt(PROPOSAL_LIFE),
    anyoneApplies: stored.anyoneApplies !== 0,
    allChanges: shares === 0n ? changes : [...changes, basketChange(amounts, shares)],
    changes: changes.filter((change) => groupOf(change) !== "proposal"),
    settings: proposed.settings,
    assets: proposed.assets.map(({ priceAccount, priceSettings }) => ({
      priceAccount,
      priceSettings,
    })),
    basket: shares === 0n ? null : { amounts, shares },
  };
}

/** A pool as it is in force, without its proposal. */
function poolOf(address: Address, programAddress: Address, stored: program.Pool): Pool {
  const { guardDepth, guardLife, fixedTargets } = stored.options;
  const { mantissa, exponent } = stored.targetScale;
  const optional = (key: Address): Address | null => (key === ZERO_ADDRESS ? null : key);
  return {
    address,
    programAddress,
    index: stored.index,
    creator: stored.creator,
    manager: stored.manager,
    pendingManager: optional(stored.pendingManager),
    shareMint: stored.shareMint,
    lookupTable: optional(stored.lookupTable),
    supply: stored.supply,
    basketShares: stored.basketShares,
    timelock: stored.timelock,
    swapsPaused: stored.swapsPaused !== 0,
    depositsPaused: stored.depositsPaused !== 0,
    settings: settingsOf(stored.settings),
    proposal: null,
    assets: stored.assets
      .slice(0, stored.assetCount)
      .map((asset, index) => assetOf(asset, index, stored)),
    keeper: optional(stored.keeper),
    guard: { depth: guardDepth, life: guardLife },
    guardSequence: stored.guardSequence,
    guardExpires: stored.guardExpires,
    fixedTargets: fixedTargets !== 0,
    targetScale: mantissa >> 63n ? { mantissa, exponent } : null,
  };
}

/** Decodes a pool's account, once it is known to be one of the program at `programAddress`. */
export function decodePool(
  address: Address,
  { owner, data }: AccountData,
  programAddress: Address = program.UAMM_PROGRAM_ADDRESS,
): Pool {
  if (owner !== programAddress || !containsBytes(data, program.POOL_DISCRIMINATOR, 0)) {
    throw new Error(`${address} is not a pool of the program ${programAddress}`);
  }
  const version = data[program.POOL_DISCRIMINATOR.length];
  if (!POOL_VERSIONS.some((known) => known === version)) {
    throw refusal("UnsupportedVersion", null, `found ${version}`);
  }
  const stored = program.getPoolDecoder().decode(data);
  const pool = poolOf(address, programAddress, stored);
  return stored.hasProposal ? { ...pool, proposal: proposalOf(stored, pool) } : pool;
}

/** The last second of the keeper's post that is live at the cluster's time `now`, if one is. */
export function guardedUntil(pool: Pool, now: bigint): bigint | null {
  const { guard, guardSequence, guardExpires } = pool;
  const left = guardExpires - now;
  const isLive = guard.life > 0 && guardSequence > 0n && left >= 0n && left <= guard.life;
  return isLive ? guardExpires : null;
}

/** The index of an asset. It throws the `UnknownAsset` refusal where the pool has none such. */
export function findAsset(pool: Pool, asset: AssetRef): number {
  if (typeof asset === "number") {
    assetAt(pool.assets, asset);
    return asset;
  }
  const index = pool.assets.findIndex(
    ({ mint, symbol }) => mint === asset || symbol.toUpperCase() === asset.toUpperCase(),
  );
  if (index >= 0) return index;
  const symbols = pool.assets.map(({ symbol }) => symbol).join(", ");
  throw refusal("UnknownAsset", null, `found ${quoted(asset)}; it has ${symbols}`);
}

/** The entry at `index` of a list that has one for each asset. */
export function assetAt<T>(list: readonly T[], index: number): T {
  const entry = list[index];
  if (entry === undefined) throw refusal("UnknownAsset", null, `found ${index}`);
  return entry;
}

/** The pool's share token. */
export function shareToken(pool: Pool): Token {
  return { mint: pool.shareMint, tokenProgram: TOKEN_PROGRAM_ADDRESS };
}
