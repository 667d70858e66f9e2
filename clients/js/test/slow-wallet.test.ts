// A blockhash lasts about 30 s, so a person at a wallet often outlasts it.
import assert from "node:assert/strict";
import { test } from "node:test";

import * as kit from "@solana/kit";

import * as uamm from "../src/index.js";

const LIFE = 150;
const REMEMBERED = 300;
const MEMO = { programAddress: "MemoSq4gqABAXKb96qnH8TysNcWxMyWCqXgDLGmfcHr" };
const hashAt = (height) => kit.getAddressDecoder().decode(Buffer.alloc(32, `${height},`));

/** A node whose height a test sets. It has Agave's limits, and `onPoll` runs before each status. */
function cluster({ hasHistory = true } = {}) {
  const node = { height: 1_000, landedAt: null, sends: 0, onPoll: () => {} };
  const at = (value) => ({ context: { slot: node.height }, value });
  const methods = {
    simulateTransaction: () => at({ err: null, logs: [], unitsConsumed: 1 }),
    getLatestBlockhash: () =>
      at({ blockhash: hashAt(node.height), lastValidBlockHeight: node.height + LIFE }),
    getBlockHeight: () => node.height,
    getEpochInfo: () => ({ blockHeight: node.height, absoluteSlot: node.height }),
    isBlockhashValid: (hash) =>
      at(Array.from({ length: LIFE + 1 }, (_, age) => hashAt(node.height - age)).includes(hash)),
    sendTransaction: () => String(node.sends++),
    getTransaction: () => ({ meta: { logMessages: [] } }),
    getSignatureStatuses(_, { searchTransactionHistory }) {
      if (searchTransactionHistory && !hasHistory) return undefined;
      const slot = node.landedAt;
      const isFound = slot && (searchTransactionHistory || node.height - slot < REMEMBERED);
      const reply = at([isFound ? { slot, err: null, confirmationStatus: "confirmed" } : null]);
      node.onPoll();
      return reply;
    },
  };
  const client = uamm.createClient(async ({ payload: { id, method, params } }) => {
    const result = methods[method](params[0], params[1] ?? {});
    const error = { code: -32011, message: "Transaction history is not available from this node" };
    return { jsonrpc: "2.0", id, ...(result === undefined ? { error } : { result }) };
  });
  return Object.assign(node, { client });
}

/** A wallet whose owner takes `blocks` to approve. It renews the blockhash if it has a `lead`. */
async function sendThrough(node, blocks: number, lead?: number) {
  const { address, keyPair } = await kit.generateKeyPairSigner();
  const codec = kit.getCompiledTransactionMessageCodec();
  async function modifyAndSignTransactions([unsigned]) {
    node.height += blocks;
    const message = codec.decode(unsigned.messageBytes);
    const lifetimeToken = lead === undefined ? message.lifetimeToken : hashAt(node.height + lead);
    const messageBytes = codec.encode({ ...message, lifetimeToken });
    return [await kit.partiallySignTransaction([keyPair], { ...unsigned, messageBytes })];
  }
  const options = { priorityFeeMicroLamports: 0n, confirmTimeoutMs: 30_000 };
  return uamm.executeInstructions(
    node.client,
    [MEMO],
    { address, modifyAndSignTransactions },
    options,
  );
}

test("what is signed too late is never sent, and has expired even on a node with no history", async () => {
  for (const blocks of [LIFE + 1, 2 * REMEMBERED]) {
    const node = cluster({ hasHistory: false });
    await assert.rejects(sendThrough(node, blocks), {
      outcome: "expired",
      message: /before it was signed/,
    });
    assert.equal(node.sends, 0);
  }
});

test("what is signed in its blockhash's last block is sent", async () => {
  const node = cluster();
  node.onPoll = () => (node.landedAt = node.height);
  assert.equal((await sendThrough(node, LIFE)).slot, 1_150n);
});

test("a slow wallet's new blockhash, which the node has yet to see, is not taken for a dead one", async () => {
  const node = cluster();
  // The wallet's node is 12 s ahead, and the transaction lands in the last block that it can.
  const [lead, last] = [60, 1_200 + 60 + LIFE];
  const heights = [last, last + 1];
  node.onPoll = () => {
    node.height = heights.shift() ?? node.height;
    if (node.height > last) node.landedAt = last;
  };
  assert.equal((await sendThrough(node, 200, lead)).slot, BigInt(last));
});

test("nor is the one that a wallet which sends by itself has put in unseen", async () => {
  const node = cluster();
  const { address } = await kit.generateKeyPairSigner();
  const prepared = await uamm.prepareInstructions(node.client, [MEMO], address, {
    priorityFeeMicroLamports: 0n,
  });
  const last = 1_000 + 60 + LIFE;
  const heights = [last, last + 1];
  node.onPoll = () => {
    node.height = heights.shift() ?? node.height;
    if (node.height > last) node.landedAt = last;
  };
  assert.equal((await uamm.confirmSent(node.client, prepared, "1".repeat(64))).slot, BigInt(last));
});

test("a renewed transaction that does not land still expires", async () => {
  const node = cluster();
  node.onPoll = () => (node.height += 250);
  await assert.rejects(sendThrough(node, 200, 60), { outcome: "expired", message: /never land/ });
});

test("one that a custodian has put on a durable nonce does not expire by the chain's height", async () => {
  const node = cluster();
  const { address, keyPair } = await kit.generateKeyPairSigner();
  const lifetime = { nonce: hashAt(0), nonceAccountAddress: hashAt(1) };
  async function modifyAndSignTransactions([{ messageBytes }]) {
    const compiled = kit.getCompiledTransactionMessageDecoder().decode(messageBytes);
    const message = kit.setTransactionMessageLifetimeUsingDurableNonce(
      { ...lifetime, nonceAuthorityAddress: address },
      kit.decompileTransactionMessage(compiled),
    );
    return [await kit.partiallySignTransaction([keyPair], kit.compileTransaction(message))];
  }
  const heights = [2_000, 2_001];
  node.onPoll = () => {
    node.height = heights.shift() ?? node.height;
    if (node.height === 2_001) node.landedAt = 2_001;
  };
  const signer = { address, modifyAndSignTransactions };
  const options = { priorityFeeMicroLamports: 0n };
  assert.equal((await uamm.executeInstructions(node.client, [MEMO], signer, options)).slot, 2_001n);
});

test("a transaction of unknown life is found after the recent statuses have dropped it", async () => {
  const node = cluster();
  node.landedAt = node.height - REMEMBERED;
  const sent = { signature: "1".repeat(64), blockhash: hashAt(0), lastValidBlockHeight: 2n ** 64n };
  const { slot } = await uamm.confirmSignature(node.client, sent, { confirmTimeoutMs: 30_000 });
  assert.equal(slot, 700n);
});
