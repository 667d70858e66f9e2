// Sells 1 SOL for USDC: node swap.mjs RPC_URL POOL KEYPAIR_FILE
import { readFileSync } from "node:fs";
import { address, createKeyPairSignerFromBytes } from "@solana/kit";
import * as uamm from "@uamm/sdk";

const [url, pool, keypairFile] = process.argv.slice(2);
const secret = new Uint8Array(JSON.parse(readFileSync(keypairFile, "utf8")));
const signer = await createKeyPairSignerFromBytes(secret);
const client = uamm.createClient(url);

const snapshot = await uamm.fetchSnapshot(client, address(pool));
const quote = uamm.quoteSwapExactIn(snapshot, {
  sell: uamm.WRAPPED_SOL,
  buy: "EPjFWdd5AufqSSqeM2qN1xzybapC8G4wEGGkZwyTDt1v", // USDC's mint
  amountIn: uamm.parseAmount("1", 9),
  slippageBps: 50,
});
console.log(`1 SOL buys ${uamm.formatAmount(quote.amountOut, 6)} USDC`);

const { signature } = await uamm.executeQuote(client, quote, signer);
console.log(`Swapped in ${signature}`);
