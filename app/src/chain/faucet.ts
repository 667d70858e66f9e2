import { type Address, createDefaultRpcTransport } from "@solana/kit";
import { fetchBalances } from "@uamm/sdk";
import { isSol } from "../trade/funds";
import type { Chain } from "./context";
import type { Market } from "./market";

const GIFT_LAMPORTS = 100_000_000_000;
/** Of each other token, in the quote currency. */
const GIFT_VALUE = 25_000;

/** Gives a wallet on the local network some SOL and some of each of a pool's tokens. */
export async function drawFromFaucet(
  { client, rpcUrl }: Chain,
  market: Market,
  owner: Address,
): Promise<void> {
  const transport = createDefaultRpcTransport({ url: rpcUrl });
  const call = async (method: string, ...params: unknown[]): Promise<void> => {
    const payload = { jsonrpc: "2.0", id: 1, method, params };
    const { error } = await transport<{ error?: { message: string } }>({ payload });
    if (error) throw new Error(error.message);
  };

  const held = await fetchBalances(client, market.pool, owner);
  for (const token of market.tokens.filter((token) => !isSol(token))) {
    const gift =
      Number((GIFT_VALUE / (token.price?.fair ?? 1)).toPrecision(2)) * 10 ** token.decimals;
    const amount = Number(held.tokens[token.index] ?? 0n) + Math.round(gift);
    // Surfpool's own method, which sets a balance outright.
    await call("surfnet_setTokenAccount", owner, token.mint, { amount }, token.tokenProgram);
  }
  await call("requestAirdrop", owner, GIFT_LAMPORTS);
}
