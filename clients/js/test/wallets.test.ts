// Wallets as people have them: with other accounts, little SOL, or no way to sign without sending.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { setTimeout } from "node:timers/promises";

import { getTransferSolInstruction } from "@solana-program/system";
import {
  getBase58Encoder,
  getBase64EncodedWireTransaction,
  getCompiledTransactionMessageDecoder,
  partiallySignTransaction,
} from "@solana/kit";

import * as uamm from "../src/index.js";
import { shareToken } from "../src/pool.js";
import { startLocalnet } from "./localnet.js";
import { giving, proxyClient, refusing } from "./proxy.js";
import { moveToOtherAccount } from "./tokens.js";

const USDC = 10n ** 6n;

let net, client, pool;
before(async () => {
  net = await startLocalnet();
  client = net.client;
  pool = await uamm.fetchPool(client, net.pool);
});
after(() => net.stop());

const snapshot = () => uamm.fetchSnapshot(client, pool);
const balances = (wallet) => uamm.fetchBalances(client, pool, wallet.address);
const sellUsdc = async (whole = 1n) =>
  uamm.quoteSwapExactIn(await snapshot(), { sell: "USDC", buy: "BTC", amountIn: whole * USDC });

/** A node whose recent priority fees are `fees`, and the calls that it has had. */
async function withFees(t, fees) {
  const calls = [];
  const node = await proxyClient(t, net.rpcUrl, (call, forward) => {
    calls.push(call);
    if (call.method !== "getRecentPrioritizationFees") return forward();
    if (!fees) return refusing(call.id, -32601);
    return giving(
      call.id,
      fees.map((prioritizationFee, slot) => ({ prioritizationFee, slot })),
    );
  });
  return { node, calls };
}

/** The compute limit and price that a transaction's own bytes set. */
function budgetOf({ transaction }) {
  const { instructions, staticAccounts } = getCompiledTransactionMessageDecoder().decode(
    transaction.messageBytes,
  );
  const set = instructions
    .filter(({ programAddressIndex }) => staticAccounts[programAddressIndex].startsWith("Compute"))
    .map(({ data }) => Buffer.from(data));
  const [limit, price] = [2, 3].map((tag) => set.find((data) => data[0] === tag));
  return { limit: BigInt(limit.readUInt32LE(1)), price: price?.readBigUInt64LE(1) ?? 0n };
}

test("tokens in another account are counted, spent, and named where they fall short", async () => {
  const wallet = await net.fundedWallet();
  const other = await moveToOtherAccount(client, wallet, pool.assets[1], 99_990n * USDC);
  const was = await balances(wallet);
  assert.equal(was.tokens[1], 99_990n * USDC);
  assert.deepEqual(
    was.elsewhere.map(({ amount }) => amount),
    [10n * USDC],
  );

  await uamm.executeQuote(client, await sellUsdc(90n), wallet);
  assert.equal((await balances(wallet)).tokens[1], 99_900n * USDC);
  await assert.rejects(uamm.prepareQuote(client, await sellUsdc(99_905n), wallet.address), {
    code: "InsufficientBalance",
    message: new RegExp(`has 99900 USDC, .* also has 10 in ${was.elsewhere[0].account}`),
  });
  assert.notEqual(was.elsewhere[0].account, other);
});

test("shares in another account keep their position, and can be withdrawn", async () => {
  const [wallet, shares] = [await net.fundedWallet(), 50n * USDC];
  await uamm.executeQuote(client, uamm.quoteAddProportional(await snapshot(), { shares }), wallet);
  await moveToOtherAccount(client, wallet, shareToken(pool), shares);
  const position = async () => uamm.fetchPosition(client, await snapshot(), wallet.address);
  const held = await position();
  assert.deepEqual([held.shares, held.gaps, (await balances(wallet)).shares], [shares, [], shares]);

  await uamm.executeQuote(client, uamm.quoteRemoveLiquidity(await snapshot(), { shares }), wallet);
  const { shares: left, gaps, moves } = await position();
  assert.deepEqual(
    [left, gaps, moves.map(({ kind }) => kind)],
    [0n, [], ["deposit", "withdrawal"]],
  );
});

test("a node that will not search for accounts still gives the associated ones", async (t) => {
  const node = await proxyClient(t, net.rpcUrl, ({ method }, forward) =>
    method === "getTokenAccountsByOwner" ? 410 : forward(),
  );
  const { address } = await net.fundedWallet();
  assert.equal((await uamm.fetchBalances(node, pool, address)).tokens[1], 100_000n * USDC);
});

test("a priority fee is a percentile of recent ones, under a cap, unless it is given", async (t) => {
  const [{ address }, quote] = [await net.fundedWallet(), await sellUsdc()];
  const hundred = Array.from({ length: 100 }, (_, i) => (99 - i) * 100);
  const cases = [
    [hundred, {}, 7_500n],
    [hundred, { priority: "low" }, 2_500n],
    [hundred, { priority: "high" }, 9_500n],
    [hundred, { priorityFeeCapMicroLamports: 60n }, 60n],
    [hundred, { priorityFeeMicroLamports: 0n }, 0n],
    [hundred, { priorityFeeMicroLamports: 2_000_000n }, 2_000_000n],
    [[10 ** 12], {}, 1_000_000n],
    [[], {}, 0n],
    [null, {}, 0n],
  ];
  for (const [fees, options, price] of cases) {
    const { node } = await withFees(t, fees);
    const prepared = await uamm.prepareQuote(node, quote, address, options);
    assert.equal(budgetOf(prepared).price, price);
    assert.ok((await uamm.estimateNetworkFee(node, quote, options)) >= prepared.networkFee);
  }
  await assert.rejects(
    uamm.prepareQuote(client, quote, address, { priority: "fast" }),
    /priority must/,
  );
});

test("the fee is asked for the pool's accounts, is what is paid, and the blockhash comes last", async (t) => {
  const [wallet, { node, calls }] = [await net.fundedWallet(), await withFees(t, [123_456])];
  const prepared = await uamm.prepareQuote(node, await sellUsdc(), wallet.address);
  const methods = calls.map(({ method }) => method);
  assert.equal(methods.indexOf("getLatestBlockhash"), methods.length - 1);
  const [asked] = calls[methods.indexOf("getRecentPrioritizationFees")].params;
  assert.ok(asked.includes(pool.address) && !asked.includes(pool.assets[1].priceAccount));

  const was = await balances(wallet);
  const transaction = await partiallySignTransaction([wallet.keyPair], prepared.transaction);
  await uamm.sendSigned(client, { ...prepared, transaction });
  assert.ok(prepared.networkFee > 5_000n);
  assert.equal(was.lamports - (await balances(wallet)).lamports, prepared.networkFee);
});

test("an estimate that the wallet cannot afford is left out", async (t) => {
  const [wallet, { node }] = [await net.fundedWallet(), await withFees(t, [1_000_000])];
  const rent = await client.rpc.getMinimumBalanceForRentExemption(0n).send();
  const amount = (await balances(wallet)).lamports - rent - 2n * 5_000n;
  const spend = getTransferSolInstruction({ source: wallet, destination: net.wallet, amount });
  await uamm.executeInstructions(client, [spend], wallet, { priorityFeeMicroLamports: 0n });
  await uamm.executeQuote(node, await sellUsdc(), wallet);
  assert.equal((await balances(wallet)).lamports, rent);
});

test("a wallet that can only sign and send trades, and a lost send expires", async () => {
  const { address, keyPair } = await net.fundedWallet();
  const walletThat = (sends) => ({
    address,
    async signAndSendTransactions([unsigned]) {
      const signed = await partiallySignTransaction([keyPair], unsigned);
      const wire = getBase64EncodedWireTransaction(signed);
      if (!sends) return [signed.signatures[address]];
      const signature = await client.rpc.sendTransaction(wire, { encoding: "base64" }).send();
      return [getBase58Encoder().encode(signature)];
    },
  });
  const { events } = await uamm.executeQuote(client, await sellUsdc(), walletThat(true));
  assert.deepEqual([events[0].name, events[0].trader], ["Swapped", address]);

  const lost = uamm.executeQuote(client, await sellUsdc(), walletThat(false)).catch((e) => e);
  let error;
  void lost.then((settled) => (error = settled));
  while (!error) await Promise.all([net.command("slots 100"), setTimeout(100)]);
  assert.equal(error.outcome, "expired");
  assert.equal((await balances({ address })).tokens[1], 99_999n * USDC);
});

test("a node that reads five accounts at a time gives the same snapshots", async (t) => {
  const node = await proxyClient(t, net.rpcUrl, ({ method, params }, forward) =>
    method === "getMultipleAccounts" && params[0].length > 5 ? 413 : forward(),
  );
  const [split] = await uamm.fetchSnapshots(node, [pool]);
  const whole = await snapshot();
  assert.deepEqual(
    [split.pool, [...split.accounts.keys()]],
    [whole.pool, [...whole.accounts.keys()]],
  );
  assert.equal(uamm.reportPool(split).totalValue, uamm.reportPool(whole).totalValue);
});

test("a full transaction goes without an estimated fee, but not without one that was given", async (t) => {
  const [{ address }, { node }] = [await net.fundedWallet(), await withFees(t, [1_000])];
  const programAddress = "MemoSq4gqABAXKb96qnH8TysNcWxMyWCqXgDLGmfcHr";
  // With a signature, three keys, a blockhash and the compute limit, this makes 1,232 bytes.
  const full = [{ programAddress, data: Buffer.alloc(1_020, "a") }];
  assert.equal(budgetOf(await uamm.prepareInstructions(node, full, address)).price, 0n);
  const given = { priorityFeeMicroLamports: 1n };
  await assert.rejects(uamm.prepareInstructions(node, full, address, given), /too large/);
});
