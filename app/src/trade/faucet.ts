import { type Address, lamports, type Rpc } from "@solana/kit";
import { fetchBalances } from "@uamm/sdk";
import type { Chain } from "../chain/context";
import type { Market } from "../chain/market";
import { isSol } from "./funds";

const GIFT_LAMPORTS = lamports(100_000_000_000n);
/** Of each other token, in the quote currency. */
const GIFT_VALUE = 25_000;

/** Surfpool's own method, which sets a balance outright. */
type SurfpoolApi = {
  surfnet_setTokenAccount(owner: Address, mint: Address, to: object, program: Address): unknown;
};

/** Gives a wallet on the local network some SOL and some of each of a pool's tokens. */
export async function drawFromFaucet(
  { client }: Chain,
  market: Market,
  owner: Address,
): Promise<void> {
  const rpc = client.rpc as typeof client.rpc & Rpc<SurfpoolApi>;
  const held = await fetchBalances(client, market.pool, owner);
  for (const token of market.tokens.filter((token) => !isSol(token))) {
    const gift =
      Number((GIFT_VALUE / (token.price?.fair ?? 1)).toPrecision(2)) * 10 ** token.decimals;
    const amount = Number(held.tokens[token.index] ?? 0n) + Math.round(gift);
    await rpc.surfnet_setTokenAccount(owner, token.mint, { amount }, token.tokenProgram).send();
  }
  await rpc.requestAirdrop(owner, GIFT_LAMPORTS).send();
}
