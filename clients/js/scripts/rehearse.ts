// The SDK's part of `cargo xtask rehearse`: rehearse.ts RPC_URL POOL KEYPAIR_FILE
// The key is the manager's of a SOL/USDC pool that has a guard. It prints how many swaps it made.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

import {
  address,
  createKeyPairSignerFromBytes,
  generateKeyPairSigner,
  signTransactionWithSigners,
} from "@solana/kit";
import { getTransferSolInstruction } from "@solana-program/system";

import * as program from "../src/generated/index.js";
import * as uamm from "../src/index.js";

const [url = "", poolText = "", keypairFile = ""] = process.argv.slice(2);
const secret = new Uint8Array(JSON.parse(readFileSync(keypairFile, "utf8")) as number[]);
const manager = await createKeyPairSignerFromBytes(secret);
const client = uamm.createClient(url);
const pool = address(poolText);
const [SOL, USDC, SHARE] = [10n ** 9n, 10n ** 6n, 10n ** BigInt(uamm.SHARE_DECIMALS)];

const snapshot = (): Promise<uamm.Snapshot> => uamm.fetchSnapshot(client, pool);
const sellSol = async (amountIn: bigint): Promise<uamm.SwapExactInQuote> =>
  uamm.quoteSwapExactIn(await snapshot(), { sell: "SOL", buy: "USDC", amountIn });

/** Sends a quote, and gives the USDC that the node says the wallet gained. */
async function usdcGained(quote: uamm.Quote): Promise<bigint> {
  const { signature, events } = await uamm.executeQuote(client, quote, manager);
  assert.ok(events?.length, `${signature} gave no event`);
  const options = { commitment: "confirmed", encoding: "json" } as const;
  const found = await client.rpc
    .getTransaction(signature, { ...options, maxSupportedTransactionVersion: 0 })
    .send();
  const mint = (await uamm.fetchPool(client, pool)).assets[1]?.mint;
  const [before, after] = [found?.meta?.preTokenBalances, found?.meta?.postTokenBalances].map(
    (list) => list?.find((it) => it.owner === manager.address && it.mint === mint),
  );
  assert.ok(before && after, `${signature} has no balance of USDC`);
  return BigInt(after.uiTokenAmount.amount) - BigInt(before.uiTokenAmount.amount);
}

// USDC has no drift, so what a deposit or a withdrawal moves does not depend on the second.
const deposit = uamm.quoteAddLiquidity(await snapshot(), { amounts: [SOL / 10n, 20n * USDC] });
assert.equal(await usdcGained(deposit), -20n * USDC);
const shares = 5n * SHARE;
const { supply, assets } = (await snapshot()).pool;
const due = ((assets[1]?.reserve ?? 0n) * shares) / supply;
assert.equal(await usdcGained(uamm.quoteRemoveLiquidity(await snapshot(), { shares })), due);
const buy = { sell: "SOL", buy: "USDC", amountOut: 3n * USDC };
assert.equal(await usdcGained(uamm.quoteSwapExactOut(await snapshot(), buy)), 3n * USDC);

// So many swaps in one transaction log more than a node keeps.
const BATCH = 18;
const small = uamm.quoteSwapExactIn(await snapshot(), {
  sell: "USDC",
  buy: "SOL",
  amountIn: USDC / 100n,
});
const steps = await uamm.fetchQuoteInstructions(client, small, manager, { wrapSol: false });
const batch = [...steps, ...Array.from({ length: BATCH - 1 }, () => steps.slice(-1)).flat()];
assert.equal((await uamm.executeInstructions(client, batch, manager)).events, null);

// A post prices SOL at $140, which has no drift either.
const keeper = await generateKeyPairSigner();
const naming = [
  getTransferSolInstruction({ source: manager, destination: keeper.address, amount: SOL }),
  program.getSetKeeperInstruction({ manager, pool, keeper: keeper.address }),
];
await uamm.executeInstructions(client, naming, manager);
const stale = await sellSol(SOL / 100n);
const prepared = await uamm.prepareQuote(client, stale, manager.address);
const { now, pool: state } = await snapshot();
const quotes = [
  { bid: 140n, ask: 151n, exponent: 0 },
  { bid: 1n, ask: 1n, exponent: 0 },
];
const post = {
  keeper,
  pool,
  sequence: state.guardSequence + 1n,
  expires: now + BigInt(state.guard.life),
  quotes,
};
await uamm.executeInstructions(client, [program.getPostGuardInstruction(post)], keeper);

// A swap that was prepared before the post lands, and fails at its limit.
const transaction = await signTransactionWithSigners([manager], prepared.transaction);
await assert.rejects(uamm.sendSigned(client, { ...prepared, transaction }), (error: unknown) => {
  assert.ok(error instanceof uamm.SendError && error.outcome === "failed", String(error));
  return error.refusal?.code === "OutputBelowMinimum";
});
const guarded = await sellSol(SOL / 100n);
assert.ok(guarded.guardedUntil !== null && guarded.amountOut < 1_400_000n);
assert.equal(await usdcGained(guarded), guarded.amountOut);

const pauper = await generateKeyPairSigner();
await assert.rejects(uamm.executeQuote(client, guarded, pauper), (error: unknown) => {
  assert.match(uamm.explainError(error), /SOL/);
  return !(error instanceof uamm.SendError);
});
assert.ok((await uamm.fetchPools(client)).some((it) => it.address === pool));
assert.equal((await uamm.fetchTrades(client, state))[0]?.output.received, guarded.amountOut);
const position = await uamm.fetchPosition(client, await snapshot(), manager.address);
assert.deepEqual(position.gaps, []);
assert.deepEqual(await uamm.fetchUpgradeAuthority(client), {
  kind: "key",
  address: manager.address,
});
console.log(String(BATCH + 2));
