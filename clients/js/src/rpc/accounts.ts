// Reads pools and wallets.

import {
  getBase58Decoder,
  getBase64Encoder,
  type Address,
  type Base58EncodedBytes,
} from "@solana/kit";

import { CLOCK, tokenAccountAddress, WRAPPED_SOL } from "../addresses.js";
import { viewOf, type AccountData } from "../external/bytes.js";
import { readBalance } from "../external/token.js";
import { POOL_VERSION } from "../generated/constants.js";
import { POOL_DISCRIMINATOR } from "../generated/index.js";
import { decodePool, shareToken, type Pool } from "../pool.js";
import { accountsToQuote, createSnapshot, type Snapshot, type Time } from "../snapshot.js";
import { readOptions, type Client } from "./client.js";

/** The most that `getMultipleAccounts` takes. */
const BATCH = 100;
const CLOCK_EPOCH = 16;
const CLOCK_UNIX_TIMESTAMP = 32;

export type Accounts = Map<Address, AccountData & { readonly lamports: bigint }>;

/** The accounts that exist among `addresses`. Up to 100 are read at one slot. */
export async function fetchAccounts(
  client: Client,
  addresses: readonly Address[],
): Promise<Accounts> {
  const [unique, accounts] = [[...new Set(addresses)], new Map() as Accounts];
  for (let start = 0; start < unique.length; start += BATCH) {
    const batch = unique.slice(start, start + BATCH);
    const config = { ...readOptions(client), encoding: "base64" } as const;
    const reply = await client.rpc.getMultipleAccounts(batch, config).send();
    batch.forEach((address, index) => {
      const account = reply.value[index];
      if (!account) return;
      const data = getBase64Encoder().encode(account.data[0]);
      accounts.set(address, { owner: account.owner, lamports: account.lamports, data });
    });
  }
  return accounts;
}

function poolIn(accounts: Accounts, address: Address, client: Client): Pool {
  const account = accounts.get(address);
  if (!account)
    throw new Error(`There is no pool at ${address}; check the address and the cluster`);
  return decodePool(address, account, client.programAddress);
}

/** The cluster's time, from accounts that include its clock. */
export function timeIn(accounts: Accounts): Time {
  const clock = accounts.get(CLOCK);
  if (!clock) throw new Error("The RPC node did not return the cluster's clock");
  const view = viewOf(clock.data);
  return {
    now: view.getBigInt64(CLOCK_UNIX_TIMESTAMP, true),
    epoch: view.getBigUint64(CLOCK_EPOCH, true),
  };
}

/** Every pool of the program, open or not, in the order of their addresses. */
export async function fetchPools(client: Client): Promise<Pool[]> {
  const { rpc, programAddress } = client;
  const prefix = new Uint8Array([...POOL_DISCRIMINATOR, POOL_VERSION]);
  const bytes = getBase58Decoder().decode(prefix) as Base58EncodedBytes;
  const filters = [{ memcmp: { offset: 0n, bytes, encoding: "base58" } }] as const;
  const found = await rpc
    .getProgramAccounts(programAddress, { ...readOptions(client), encoding: "base64", filters })
    .send();
  return found
    .map(({ pubkey, account }) => {
      const data = getBase64Encoder().encode(account.data[0]);
      return decodePool(pubkey, { owner: account.owner, data }, programAddress);
    })
    .sort((a, b) => (a.address < b.address ? -1 : 1));
}

/** The pool at `address`. */
export async function fetchPool(client: Client, address: Address): Promise<Pool> {
  return poolIn(await fetchAccounts(client, [address]), address, client);
}

/**
 * A pool and all that its quotes depend on, read at one slot. Given a `Pool`, that is one request.
 * `postedPrices` are Pyth updates to use where they are newer than their feeds' usual accounts.
 */
export async function fetchSnapshot(
  client: Client,
  pool: Address | Pool,
  options: { readonly postedPrices?: readonly Address[] } = {},
): Promise<Snapshot> {
  const { postedPrices = [] } = options;
  const known = typeof pool === "string" ? await fetchPool(client, pool) : pool;
  const asked = [known.address, CLOCK, ...accountsToQuote(known), ...postedPrices];
  const accounts = await fetchAccounts(client, asked);
  const fresh = poolIn(accounts, known.address, client);
  // The pool has gained an asset or a new price account since it was last read.
  if (!accountsToQuote(fresh).every((address) => asked.includes(address))) {
    return fetchSnapshot(client, fresh, options);
  }
  return createSnapshot(fresh, timeIn(accounts), accounts, postedPrices);
}

/** How SOL is paid and received. */
export type SolOptions = {
  /**
   * By default SOL comes from and goes to the wallet's lamports, and wrapped SOL that it holds is
   * never touched. With `false`, its associated account is used like any token's.
   */
  readonly wrapSol?: boolean;
};

/** What a wallet holds. */
export type Balances = {
  readonly lamports: bigint;
  /** What it can pay of each asset: its associated account's balance, or for SOL its lamports. */
  readonly tokens: readonly bigint[];
  readonly shares: bigint;
};

/** A wallet's SOL, its balance of each of a pool's tokens, and its shares. */
export async function fetchBalances(
  client: Client,
  pool: Pool,
  owner: Address,
  { wrapSol = true }: SolOptions = {},
): Promise<Balances> {
  const shareAccount = await tokenAccountAddress(owner, shareToken(pool));
  const held = await Promise.all(
    pool.assets.map(async (asset) => ({ asset, account: await tokenAccountAddress(owner, asset) })),
  );
  const addresses = [owner, shareAccount, ...held.map(({ account }) => account)];
  const accounts = await fetchAccounts(client, addresses);
  const lamports = accounts.get(owner)?.lamports ?? 0n;
  return {
    lamports,
    tokens: held.map(({ asset, account }) =>
      wrapSol && asset.mint === WRAPPED_SOL ? lamports : readBalance(accounts.get(account)?.data),
    ),
    shares: readBalance(accounts.get(shareAccount)?.data),
  };
}
