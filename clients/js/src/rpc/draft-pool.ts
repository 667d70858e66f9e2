// A pool that is wanted, as it will be just before it opens.

import { TOKEN_PROGRAM_ADDRESS } from "@solana-program/token";
import type { Address } from "@solana/kit";

import { CLOCK, TOKEN_2022_PROGRAM } from "../addresses.js";
import type { AccountData } from "../external/bytes.js";
import { readMint, TOKEN_ACCOUNT_LENGTH } from "../external/token.js";
import * as program from "../generated/index.js";
import type { PriceSettings } from "../math/price.js";
import type { Guard } from "../pool-types.js";
import { assetAt, type Asset, type Pool, type Rate, type Settings } from "../pool.js";
import { refusal } from "../refusal.js";
import { createSnapshot, type Snapshot } from "../snapshot.js";
import { timeIn } from "./accounts.js";
import { fetchAccounts, type Accounts } from "./batches.js";
import type { Client } from "./client.js";

const MAX_ASSETS = 8;
const NO_RATE = { feedId: "none" };
const NO_READING = { price: 0n, confidence: 0n, exponent: 0, publishTime: -0x8000_0000_0000_0000n };

/** One token of a new pool. */
export type OpeningAsset = {
  readonly symbol: string;
  readonly mint: Address;
  /** Its Pyth feed: 64 hexadecimal digits, with or without `0x`. */
  readonly feedId: string;
  /** The usual account of that feed. */
  readonly priceAccount: Address;
  readonly priceSettings: PriceSettings;
  /** Accepts a permanent delegate, a close authority, a pausable mint or a default state. */
  readonly allowIssuerPowers?: boolean;
  /** The limit on raising its reserve, in millionths of its target. By default there is none. */
  readonly ceilingPpm?: number;
  /** The limit on lowering its reserve, in millionths of its target. By default there is none. */
  readonly floorPpm?: number;
  /** A second feed, by which its own is multiplied. It takes one of the pool's 8 places. */
  readonly rate?: Omit<Rate, "reading"> | null;
  /** The first deposit, in atoms. */
  readonly amount: bigint;
};

/** A pool to make. Its address follows from its creator and its index. */
export type NewPool = {
  readonly index: number;
  readonly settings: Settings;
  /** The notice for a change of settings, in seconds. It can never change. */
  readonly timelock: number;
  readonly assets: readonly OpeningAsset[];
  /** Keeps the targets from rising with the reserves. */
  readonly fixedTargets?: boolean;
  /** The guard's terms, and who may post it. The keeper can also be named later. */
  readonly guard?: Guard & { readonly keeper?: Address | null };
};

function mintIn(accounts: Accounts, mint: Address): { tokenProgram: Address; decimals: number } {
  const account = accounts.get(mint);
  const isToken = account?.owner === TOKEN_PROGRAM_ADDRESS || account?.owner === TOKEN_2022_PROGRAM;
  const state = isToken && readMint(account.data);
  if (!state) throw new Error(`There is no mint at ${mint}; check the address and the cluster`);
  return { tokenProgram: account.owner, decimals: state.decimals };
}

/** A mint's token program and decimals. */
export async function fetchMint(
  client: Client,
  mint: Address,
): Promise<{ tokenProgram: Address; decimals: number }> {
  return mintIn(await fetchAccounts(client, [mint]), mint);
}

function feedDigits(owner: string, feedId: string): string {
  const digits = /^(?:0x)?([0-9a-f]{64})$/i.exec(feedId)?.[1];
  if (!digits) throw new Error(`${owner}: a feed id is 64 hexadecimal digits`);
  return digits.toLowerCase();
}

function draftRate({ symbol, rate }: OpeningAsset): Rate | null {
  if (!rate) return null;
  const feedId = feedDigits(`${symbol}'s rate`, rate.feedId);
  return { feedId, priceAccount: rate.priceAccount, maxAge: rate.maxAge, reading: NO_READING };
}

async function draftAsset(
  client: Client,
  pool: Address,
  wanted: OpeningAsset,
  accounts: Accounts,
): Promise<Asset> {
  const { symbol, mint, priceAccount, priceSettings, ceilingPpm = 0, floorPpm = 0 } = wanted;
  const [feedId, rate] = [feedDigits(symbol, wanted.feedId), draftRate(wanted)];
  const [vault] = await program.findVaultPda({ pool, mint }, client);
  return {
    ...{ symbol, mint, vault, feedId, priceAccount, priceSettings, ceilingPpm, floorPpm, rate },
    ...{ reserve: 0n, target: 0n, basket: 0n, managerFees: 0n },
    ...{ basketTarget: 0n, volume: 0n, guardPrice: { bid: 0n, ask: 0n, exponent: 0 } },
    ...mintIn(accounts, mint),
    reading: NO_READING,
    issuerPowers: [],
  };
}

/** The pool as it will be just before it opens, and the accounts that it concerns. */
export async function draft(
  client: Client,
  wanted: NewPool,
  creator: Address,
): Promise<[Pool, Accounts]> {
  const { index, settings, timelock, fixedTargets = false } = wanted;
  const { keeper = null, ...guard } = wanted.guard ?? { depth: 0, life: 0 };
  const rates = wanted.assets.flatMap(({ rate }) => rate?.priceAccount ?? []);
  if (wanted.assets.length + rates.length > MAX_ASSETS) {
    throw refusal(rates.length > 0 ? "TooManyRates" : "TooManyAssets");
  }
  const [address] = await program.findPoolPda({ creator, index }, client);
  const [shareMint] = await program.findShareMintPda({ pool: address }, client);
  const named = wanted.assets.flatMap(({ mint, priceAccount }) => [mint, priceAccount]);
  const accounts = await fetchAccounts(client, [address, CLOCK, ...named, ...rates]);
  const assets: Asset[] = [];
  for (const asset of wanted.assets) {
    const { mint, symbol } = asset;
    if (assets.some((other) => other.mint === mint)) throw refusal("DuplicateMint", symbol);
    if (assets.some((other) => other.symbol.toUpperCase() === symbol.toUpperCase())) {
      throw refusal("DuplicateSymbol", symbol);
    }
    assets.push(await draftAsset(client, address, asset, accounts));
  }
  const isPrice = (feed?: string): boolean => assets.some(({ feedId }) => feedId === feed);
  const confused = assets.find(({ rate }) => isPrice(rate?.feedId));
  if (confused) throw refusal("RateFeedIsPrice", confused.symbol);
  const pool: Pool = {
    ...{ address, programAddress: client.programAddress, index, creator, manager: creator },
    ...{ shareMint, timelock, settings, assets, supply: 0n, basketShares: 0n },
    ...{ pendingManager: null, lookupTable: null, proposal: null },
    ...{ swapsPaused: false, depositsPaused: false },
    ...{ keeper, guard, guardSequence: 0n, guardExpires: 0n, fixedTargets, targetScale: null },
  };
  return [pool, accounts];
}

/** A draft with empty vaults. */
export function draftSnapshot(pool: Pool, found: Accounts): Snapshot {
  const accounts = new Map<Address, AccountData>(found);
  for (const { vault, tokenProgram: owner } of pool.assets) {
    accounts.set(vault, { owner, data: new Uint8Array(TOKEN_ACCOUNT_LENGTH) });
  }
  return createSnapshot(pool, timeIn(found), accounts);
}

/** A wanted pool just before it opens, to preview with `reportPool` and `quoteOpenPool`. */
export async function draftPool(
  client: Client,
  wanted: NewPool,
  creator: Address,
): Promise<Snapshot> {
  return draftSnapshot(...(await draft(client, wanted, creator)));
}

/** Refuses a pool that is not the wanted one. Once it is open, its manager may have tuned it. */
export function requireSame(found: Pool, wanted: Pool): void {
  const isOpen = found.supply > 0n;
  const same = <T extends object>(owner: string, a: T, b: T, keys = Object.keys(a)): void => {
    const key = (keys as (keyof T & string)[]).find((name) => a[name] !== b[name]);
    if (!key) return;
    const difference = `${owner}${key} is ${String(a[key])}, not ${String(b[key])}`;
    throw new Error(`The pool ${found.address} exists, and its ${difference}; use another index`);
  };
  same("", found, wanted, ["timelock"]);
  if (isOpen || found.assets.length > wanted.assets.length) {
    same("number of ", { assets: found.assets.length }, { assets: wanted.assets.length });
  }
  if (!isOpen) same("", found.settings, wanted.settings);
  found.assets.forEach((asset, index) => {
    const [owner, other] = [`${asset.symbol} `, assetAt(wanted.assets, index)];
    same(owner, asset, other, ["mint", "feedId", "symbol", ...(isOpen ? [] : ["priceAccount"])]);
    if (!isOpen) same(owner, asset.priceSettings, other.priceSettings);
    const [rate, wantedRate] = [asset.rate ?? NO_RATE, other.rate ?? NO_RATE];
    const keys = ["feedId", ...(isOpen ? [] : ["priceAccount", "maxAge"])];
    same<object>(`${owner}rate's `, rate, wantedRate, keys);
  });
}
