// Makes and opens a pool, or finishes one that an earlier run left half made.

import { TOKEN_PROGRAM_ADDRESS } from "@solana-program/token";
import {
  getBase16Encoder,
  type Address,
  type Instruction,
  type TransactionSigner,
} from "@solana/kit";

import { CLOCK, TOKEN_2022_PROGRAM } from "../addresses.js";
import { readMint, TOKEN_ACCOUNT_LENGTH } from "../external/token.js";
import * as program from "../generated/index.js";
import type { PriceSettings } from "../math/price.js";
import { assetAt, decodePool, type Asset, type Pool, type Settings } from "../pool.js";
import { quoteOpenPool } from "../quote/deposit.js";
import { refusal } from "../refusal.js";
import { createSnapshot } from "../snapshot.js";
import { fetchAccounts, fetchPool, fetchSnapshot, timeIn, type Accounts } from "./accounts.js";
import type { Client } from "./client.js";
import { createLookupTable, servesPool } from "./create-lookup-table.js";
import { prepareInstructions, type PrepareOptions } from "./prepare.js";
import { executeInstructions, executeQuote, type SendOptions } from "./send.js";
import { fetchQuoteInstructions } from "./wallet-setup.js";

const MAX_ASSETS = 8;
/** With more tokens, a deposit that also creates accounts may not fit without a lookup table. */
const MOST_ASSETS_WITHOUT_TABLE = 4;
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

async function draftAsset(
  client: Client,
  pool: Address,
  { symbol, mint, feedId, priceAccount, priceSettings }: OpeningAsset,
  accounts: Accounts,
): Promise<Asset> {
  const digits = /^(?:0x)?([0-9a-f]{64})$/i.exec(feedId)?.[1];
  if (!digits) throw new Error(`${symbol}: a feed id is 64 hexadecimal digits`);
  const [vault] = await program.findVaultPda({ pool, mint }, client);
  return {
    ...{ symbol, mint, vault, feedId: digits.toLowerCase(), priceAccount, priceSettings },
    ...{ reserve: 0n, target: 0n, basket: 0n, managerFees: 0n },
    ...mintIn(accounts, mint),
    reading: NO_READING,
    issuerPowers: [],
  };
}

/** The pool as it will be just before it opens, and the accounts that it concerns. */
async function draft(client: Client, wanted: NewPool, creator: Address): Promise<[Pool, Accounts]> {
  const { index, settings, timelock } = wanted;
  if (wanted.assets.length > MAX_ASSETS) throw refusal("TooManyAssets");
  const [address] = await program.findPoolPda({ creator, index }, client);
  const [shareMint] = await program.findShareMintPda({ pool: address }, client);
  const named = wanted.assets.flatMap(({ mint, priceAccount }) => [mint, priceAccount]);
  const accounts = await fetchAccounts(client, [address, CLOCK, ...named]);
  const assets: Asset[] = [];
  for (const asset of wanted.assets) {
    const { mint, symbol } = asset;
    if (assets.some((other) => other.mint === mint)) throw refusal("DuplicateMint", symbol);
    if (assets.some((other) => other.symbol.toUpperCase() === symbol.toUpperCase())) {
      throw refusal("DuplicateSymbol", symbol);
    }
    assets.push(await draftAsset(client, address, asset, accounts));
  }
  const pool: Pool = {
    ...{ address, programAddress: client.programAddress, index, creator, manager: creator },
    ...{ shareMint, timelock, settings, assets, supply: 0n, basketShares: 0n },
    ...{ pendingManager: null, lookupTable: null, proposal: null },
    ...{ swapsPaused: false, depositsPaused: false },
  };
  return [pool, accounts];
}

/** Refuses a pool that is not the wanted one. Once it is open, its manager may have tuned it. */
function requireSame(found: Pool, wanted: Pool): void {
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
  });
}

function addAssetInstructions(
  pool: Pool,
  wanted: NewPool,
  creator: TransactionSigner,
): Instruction[] {
  return pool.assets.map((asset, index) => {
    const { allowIssuerPowers = false } = assetAt(wanted.assets, index);
    const feedId = getBase16Encoder().encode(asset.feedId);
    const input = { ...asset, creator, pool: pool.address, feedId, allowIssuerPowers };
    return program.getAddAssetInstruction(input, pool);
  });
}

/**
 * Makes a pool and its first deposit. It checks the mints, the prices and the balances before it
 * pays for anything, and is safe to call again: it resumes, or finds the pool open and sends nothing.
 */
export async function createPool(
  client: Client,
  wanted: NewPool,
  creator: TransactionSigner,
  options: PrepareOptions & SendOptions = {},
): Promise<{ pool: Pool; wasOpen: boolean }> {
  const [planned, accounts] = await draft(client, wanted, creator.address);
  const { address, programAddress } = planned;
  // Anyone can send lamports to the address, which does not make it a pool.
  const account = accounts.get(address);
  const found = account?.owner === programAddress && decodePool(address, account, programAddress);
  if (found) requireSame(found, planned);
  if (found && found.supply > 0n) return { pool: found, wasOpen: true };

  const amounts = wanted.assets.map(({ amount }) => amount);
  for (const { vault, tokenProgram: owner } of planned.assets) {
    accounts.set(vault, { owner, lamports: 0n, data: new Uint8Array(TOKEN_ACCOUNT_LENGTH) });
  }
  const opening = quoteOpenPool(createSnapshot(planned, timeIn(accounts), accounts), { amounts });
  await fetchQuoteInstructions(client, opening, creator, options);
  const input = { ...planned, creator, pool: address };
  const creation = found ? [] : [program.getCreatePoolInstruction(input, planned)];
  const missing = addAssetInstructions(planned, wanted, creator).slice(
    found ? found.assets.length : 0,
  );
  for (const addAsset of missing) {
    await prepareInstructions(client, [...creation, addAsset], creator.address);
  }

  for (const addAsset of missing) {
    await executeInstructions(client, [...creation.splice(0), addAsset], creator, options);
  }
  const made = await fetchPool(client, address);
  const lookupTables = [...(options.lookupTables ?? [])];
  if (made.assets.length > MOST_ASSETS_WITHOUT_TABLE) {
    const hasTable = made.lookupTable && (await servesPool(client, made.lookupTable, made));
    if (!hasTable) lookupTables.push(await createLookupTable(client, made, creator, options));
  }
  const quote = quoteOpenPool(await fetchSnapshot(client, made), { amounts });
  await executeQuote(client, quote, creator, { ...options, lookupTables });
  return { pool: await fetchPool(client, address), wasOpen: false };
}
