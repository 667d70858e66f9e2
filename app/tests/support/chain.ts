import { type Address, address, createSolanaRpc, signature } from "@solana/kit";
import type { Localnet } from "../../scripts/localnet";

export const SOL = 10n ** 9n;
export const USDC = 10n ** 6n;
export const BTC = 10n ** 8n;
export const SHARE = 10n ** 6n;

export type Holdings = Record<"sol" | "usdc" | "btc" | "shares", bigint>;

const commitment = "confirmed";

/** An owner's balances, read from the chain without the SDK. SOL is native and wrapped together. */
export async function holdings(network: Localnet, owner: string): Promise<Holdings> {
  const rpc = createSolanaRpc(network.rpcUrl);
  const held = async (mint: string) => {
    const { value } = await rpc
      .getTokenAccountsByOwner(
        owner as Address,
        { mint: address(mint) },
        { encoding: "base64", commitment },
      )
      .send();
    return value.reduce(
      (sum, { account }) => sum + Buffer.from(account.data[0], "base64").readBigUInt64LE(64),
      0n,
    );
  };
  const [wrapped, usdc, btc] = await Promise.all(network.tokens.map(({ mint }) => held(mint)));
  const { value: lamports } = await rpc.getBalance(owner as Address, { commitment }).send();
  return { sol: lamports + wrapped, usdc, btc, shares: await held(network.shareMint) };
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
