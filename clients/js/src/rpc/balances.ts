// What a wallet holds, in its associated token accounts and in any others.

import { getBase64Encoder, type Address } from "@solana/kit";

import { tokenAccountAddress, WRAPPED_SOL, type Token } from "../addresses.js";
import { isFrozen, readBalance, readMintOf, readOwner } from "../external/token.js";
import { shareToken, type Pool } from "../pool.js";
import { fetchAccounts, type Accounts } from "./batches.js";
import { readOptions, type Client } from "./client.js";

/** How SOL is paid and received. */
export type SolOptions = {
  /**
   * By default SOL comes from and goes to the wallet's lamports, and wrapped SOL that it holds is
   * never touched. With `false`, its associated account is used like any token's.
   */
  readonly wrapSol?: boolean;
};

/** One of a wallet's token accounts. */
export type TokenAccount = {
  readonly mint: Address;
  readonly account: Address;
  readonly amount: bigint;
};

/** What a wallet holds. */
export type Balances = {
  readonly lamports: bigint;
  /** What it can pay of each asset: its fullest account's balance, or for SOL its lamports. */
  readonly tokens: readonly bigint[];
  /** The shares in its fullest account. */
  readonly shares: bigint;
  /** Its further accounts that hold any of these. An instruction pays from one account alone. */
  readonly elsewhere: readonly TokenAccount[];
};

/** A wallet's associated account. It is empty where it is missing, or has changed owner. */
export function associatedIn(
  accounts: Accounts,
  owner: Address,
  { mint, tokenProgram }: Token,
  account: Address,
): TokenAccount {
  const found = accounts.get(account);
  const isOwn = found?.owner === tokenProgram && readOwner(found.data) === owner;
  return { mint, account, amount: isOwn ? readBalance(found.data) : 0n };
}

/** A wallet's accounts that are not frozen, or none where the node cannot search for them. */
export async function searchTokenAccounts(
  client: Client,
  owner: Address,
  filter: { mint: Address } | { programId: Address },
): Promise<TokenAccount[]> {
  const config = { ...readOptions(client), encoding: "base64" } as const;
  const { value } = await client.rpc
    .getTokenAccountsByOwner(owner, filter, config)
    .send()
    .catch(() => ({ value: [] }));
  return value.flatMap(({ pubkey, account }) => {
    const data = getBase64Encoder().encode(account.data[0]);
    if (isFrozen(data)) return [];
    return [{ mint: readMintOf(data), account: pubkey, amount: readBalance(data) }];
  });
}

/** The associated account and the others of its mint, fullest first. It wins a tie. */
export function byBalance(
  associated: TokenAccount,
  found: readonly TokenAccount[],
): [TokenAccount, ...TokenAccount[]] {
  const { mint, account } = associated;
  const others = found.filter((other) => other.mint === mint && other.account !== account);
  const all: [TokenAccount, ...TokenAccount[]] = [associated, ...others];
  return all.sort((a, b) => Number(b.amount - a.amount));
}

/** A wallet's SOL, its balance of each of a pool's tokens, and its shares. */
export async function fetchBalances(
  client: Client,
  pool: Pool,
  owner: Address,
  { wrapSol = true }: SolOptions = {},
): Promise<Balances> {
  const tokens = await Promise.all(
    [shareToken(pool), ...pool.assets].map(async (token) => {
      return { ...token, ata: await tokenAccountAddress(owner, token) };
    }),
  );
  const [accounts, ...found] = await Promise.all([
    fetchAccounts(client, [owner, ...tokens.map(({ ata }) => ata)]),
    ...tokens.map(({ mint }) => searchTokenAccounts(client, owner, { mint })),
  ]);
  const lamports = accounts.get(owner)?.lamports ?? 0n;
  const further: TokenAccount[] = [];
  const [shares = 0n, ...amounts] = tokens.map((token) => {
    const held = byBalance(associatedIn(accounts, owner, token, token.ata), found.flat());
    const isNative = wrapSol && token.mint === WRAPPED_SOL;
    further.push(...held.slice(isNative ? 0 : 1));
    return isNative ? lamports : held[0].amount;
  });
  const elsewhere = further.filter(({ amount }) => amount > 0n);
  return { lamports, tokens: amounts, shares, elsewhere };
}
