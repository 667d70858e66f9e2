import { readFileSync } from "node:fs";
import { address, createKeyPairSignerFromBytes, createSolanaRpc, signature } from "@solana/kit";
import type { Localnet } from "../../../clients/js/scripts/localnet";

export const SOL = 10n ** 9n;
export const USDC = 10n ** 6n;
export const BTC = 10n ** 8n;
export const SHARE = 10n ** 6n;

export type Holdings = Record<"sol" | "usdc" | "btc" | "shares", bigint>;

const commitment = "confirmed";

/** In dollars, at the local network's first prices but for SOL's. */
export function worth({ sol, usdc, btc }: Holdings, solPrice = 150): number {
  return (
    (solPrice * Number(sol)) / Number(SOL) +
    Number(usdc) / Number(USDC) +
    (100_000 * Number(btc)) / Number(BTC)
  );
}

export function readSigner(path: string) {
  return createKeyPairSignerFromBytes(new Uint8Array(JSON.parse(readFileSync(path, "utf8"))));
}

/** What an owner holds of a mint, read from the chain without the SDK. */
export async function tokenBalance(
  network: Localnet,
  owner: string,
  mint: string,
): Promise<bigint> {
  const { value } = await createSolanaRpc(network.rpcUrl)
    .getTokenAccountsByOwner(
      address(owner),
      { mint: address(mint) },
      { encoding: "base64", commitment },
    )
    .send();
  const amounts = value.map(({ account }) =>
    Buffer.from(account.data[0], "base64").readBigUInt64LE(64),
  );
  return amounts.reduce((sum, amount) => sum + amount, 0n);
}

/** What an owner's token accounts hold of the demo pool's tokens. */
export async function inTokenAccounts(network: Localnet, owner: string): Promise<Holdings> {
  const mints = [...network.tokens.map(({ mint }) => mint), network.shareMint];
  const [sol, usdc, btc, shares] = await Promise.all(
    mints.map((mint) => tokenBalance(network, owner, mint)),
  );
  return { sol, usdc, btc, shares };
}

/** The same, with native and wrapped SOL together. */
export async function holdings(network: Localnet, owner: string): Promise<Holdings> {
  const held = await inTokenAccounts(network, owner);
  const { value: lamports } = await createSolanaRpc(network.rpcUrl)
    .getBalance(address(owner), { commitment })
    .send();
  return { ...held, sol: held.sol + lamports };
}

export function change(before: Holdings, after: Holdings): Holdings {
  return Object.fromEntries(
    Object.keys(before).map((key) => [key, after[key] - before[key]]),
  ) as Holdings;
}

/** The network's fee for a transaction that succeeded. */
export async function feeOf(network: Localnet, text: string): Promise<bigint> {
  const options = { commitment, encoding: "base64", maxSupportedTransactionVersion: 0 } as const;
  const landed = await createSolanaRpc(network.rpcUrl)
    .getTransaction(signature(text), options)
    .send();
  if (!landed?.meta || landed.meta.err) throw new Error(`${text} did not succeed`);
  return landed.meta.fee;
}
