// Everything that a quote depends on, at one moment.

import type { Address, ReadonlyUint8Array } from "@solana/kit";

import { TOKEN_2022_PROGRAM, ZERO_ADDRESS } from "./addresses.js";
import type { AccountData } from "./external/bytes.js";
import { feedOf, readPrice, type Reading } from "./external/pyth.js";
import { readVault, type Vault } from "./external/token.js";
import { min } from "./math/integers.js";
import { assetAt, type Asset, type Pool } from "./pool.js";
import { Refusal } from "./refusal.js";

/** The parts of the cluster's clock that pricing reads. */
export type Time = {
  /** The cluster's Unix time, which gives each price its age. */
  readonly now: bigint;
  /** The epoch, which selects a Token-2022 mint's transfer fee. */
  readonly epoch: bigint;
};

/** A pool with its vaults, mints and prices, ready to quote. */
export type Snapshot = Time & {
  readonly pool: Pool;
  /** The price account in use, for each asset. */
  readonly priceAccounts: readonly Address[];
  readonly accounts: ReadonlyMap<Address, AccountData>;
};

/** The accounts that `createSnapshot` needs beside the pool's own. */
export function accountsToQuote(pool: Pool): Address[] {
  return pool.assets.flatMap(({ vault, mint, priceAccount }) => [vault, mint, priceAccount]);
}

/** When an account's price was published, or null where the pool would not read it. */
function publishTimeOf(asset: Asset, account: AccountData | undefined): bigint | null {
  try {
    return account ? readPrice(asset, account).publishTime : null;
  } catch (error) {
    if (error instanceof Refusal) return null;
    throw error;
  }
}

/**
 * Makes a snapshot with no network. Each of `postedPrices` serves its feed, unless the usual
 * account is at least as new. A price account may be missing: only the quotes that need it are refused.
 */
export function createSnapshot(
  pool: Pool,
  { now, epoch }: Time,
  accounts: ReadonlyMap<Address, AccountData>,
  postedPrices: readonly Address[] = [],
): Snapshot {
  const required = (address: Address): AccountData => {
    const account = accounts.get(address);
    if (!account) throw new Error(`The account ${address} was not found`);
    return account;
  };
  for (const { vault, mint, tokenProgram, issuerPowers } of pool.assets) {
    required(vault);
    // Without its mint, a token's transfer fee would be left out of every quote.
    const canVanish = issuerPowers.includes("close authority");
    if (tokenProgram === TOKEN_2022_PROGRAM && !canVanish) required(mint);
  }
  const priceAccounts = pool.assets.map(({ priceAccount }) => priceAccount);
  for (const address of postedPrices) {
    const update = required(address);
    const feed = feedOf(update);
    if (!pool.assets.some(({ feedId }) => feedId === feed)) {
      throw new Error(`${address} is not a fully verified update of one of this pool's feeds`);
    }
    for (const [index, asset] of pool.assets.entries()) {
      if (asset.feedId !== feed) continue;
      const present = publishTimeOf(asset, accounts.get(assetAt(priceAccounts, index)));
      const offered = readPrice(asset, update).publishTime;
      if (present === null || offered > present) priceAccounts[index] = address;
    }
  }
  return { pool, now, epoch, priceAccounts, accounts };
}

/** An account's data, which is empty where there is no account, as on the chain. */
export function dataOf(snapshot: Snapshot, address: Address): ReadonlyUint8Array {
  return snapshot.accounts.get(address)?.data ?? new Uint8Array();
}

/** An asset's vault, and its reserve cut to what the vault really holds. */
export function holdingOf(snapshot: Snapshot, asset: Asset): { vault: Vault; reserve: bigint } {
  const [account, mint] = [dataOf(snapshot, asset.vault), dataOf(snapshot, asset.mint)];
  const vault = readVault(asset.symbol, account, mint, snapshot.epoch);
  return { vault, reserve: min(asset.reserve, vault.balance) };
}

/** The newer of an asset's price account and the price that the pool last used. */
export function readingOf(snapshot: Snapshot, index: number): Reading {
  const asset = assetAt(snapshot.pool.assets, index);
  const account = snapshot.accounts.get(assetAt(snapshot.priceAccounts, index));
  const offered = readPrice(asset, account ?? { owner: ZERO_ADDRESS, data: new Uint8Array() });
  return offered.publishTime > asset.reading.publishTime ? offered : asset.reading;
}
