import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { partiallySignTransaction } from "@solana/kit";

import * as uamm from "../src/index.js";
import { startLocalnet } from "./localnet.js";
import { giving, proxyClient, refusing } from "./proxy.js";

let net, pool;
before(async () => {
  net = await startLocalnet();
  pool = await uamm.fetchPool(net.client, net.pool);
});
after(() => net.stop());

const behindProxy = (t, fault, options?) => proxyClient(t, net.rpcUrl, fault, options);

/** A swap of one USDC, and a count of how often it has landed. */
async function order() {
  const wallet = await net.fundedWallet();
  const snapshot = await uamm.fetchSnapshot(net.client, pool);
  const quote = uamm.quoteSwapExactIn(snapshot, { sell: "USDC", buy: "SOL", amountIn: 10n ** 6n });
  return {
    async sign() {
      const { transaction } = await uamm.prepareQuote(net.client, quote, wallet.address);
      return partiallySignTransaction([wallet.keyPair], transaction);
    },
    send: (client, options?) => uamm.executeQuote(client, quote, wallet, options),
    landed: async () =>
      100_000n - (await uamm.fetchBalances(net.client, pool, wallet.address)).tokens[1] / 10n ** 6n,
  };
}

test("a lost request and a lost reply end in one swap, from the same bytes", async (t) => {
  const wires = [];
  const client = await behindProxy(t, async ({ method, params }, forward) => {
    if (method !== "sendTransaction") return forward();
    if (wires.push(params[0]) > 1) await forward();
    return "drop";
  });
  const { send, landed } = await order();
  assert.equal((await send(client)).events[0].name, "Swapped");
  assert.ok(wires.length >= 2);
  assert.deepEqual([new Set(wires).size, await landed()], [1, 1n]);
});

test("a swap lands when every method is first answered with 429", async (t) => {
  const seen = new Set();
  const client = await behindProxy(t, ({ method }, forward) =>
    seen.has(method) ? forward() : seen.add(method) && 429,
  );
  const { send, landed } = await order();
  await send(client);
  assert.equal(await landed(), 1n);
});

test("a node that stays busy, hangs or drops the line is explained", async (t) => {
  const cases = [
    [429, { retryTimeoutMs: 300 }, /answered HTTP 429/],
    ["hang", { requestTimeoutMs: 50 }, /did not answer in time/],
    ["drop", {}, /cannot be reached/],
  ];
  for (const [reply, options, words] of cases) {
    const client = await behindProxy(t, () => reply, options);
    assert.match(await uamm.fetchPools(client).catch(uamm.explainError), words);
  }
});

test("a node lost after the send leaves the outcome unknown, until it is asked again", async (t) => {
  const stop = new AbortController();
  const client = await behindProxy(t, async ({ method }, forward) => {
    if (method !== "getEpochInfo") return forward();
    stop.abort();
    return "drop";
  });
  const { send, landed } = await order();
  const error = await send(client, { abortSignal: stop.signal }).catch((thrown) => thrown);
  assert.equal(error.outcome, "unknown");
  assert.equal((await uamm.confirmSignature(net.client, error)).signature, error.signature);
  assert.equal(await landed(), 1n);
});

test("a node that lags is not believed when it has not seen the transaction", async (t) => {
  let lagging = 2;
  const client = await behindProxy(t, async ({ id, method }, forward) => {
    if (method !== "getSignatureStatuses" || lagging-- <= 0) return forward();
    await net.command("slots 200");
    return JSON.stringify({ jsonrpc: "2.0", id, result: { context: { slot: 0 }, value: [null] } });
  });
  const { send, landed } = await order();
  await send(client);
  assert.equal(await landed(), 1n);
});

test("a transaction that the node turns away expires with the reason, and has not landed", async (t) => {
  const client = await behindProxy(t, async ({ method }, forward) => {
    if (method !== "sendTransaction") return forward();
    await net.command("slots 200");
    return 503;
  });
  const { send, landed } = await order();
  const told = [];
  const options = { onRejection: (reason) => told.push(reason) };
  const expected = { name: "SendError", outcome: "expired", message: /never land.*HTTP 503/ };
  await assert.rejects(send(client, options), expected);
  assert.match(told.join("|"), /^The RPC node answered HTTP 503[^|]*$/);
  assert.equal(await landed(), 0n);
});

test("a transaction whose blockhash a wallet renewed is not called expired", async (t) => {
  let sends = 0;
  const client = await behindProxy(t, ({ method }, forward) =>
    method === "sendTransaction" && sends++ === 0 ? "drop" : forward(),
  );
  const { sign, landed } = await order();
  await uamm.sendSigned(client, { transaction: await sign(), lastValidBlockHeight: -1n });
  assert.equal(await landed(), 1n);
});

const [BEHIND, NO_HISTORY] = [-32016, -32011];

test("a read after a landing waits for a node that has reached its slot", async (t) => {
  const asked = [];
  const client = await behindProxy(t, ({ id, method, params }, forward) => {
    const slot = method === "getMultipleAccounts" && params[1].minContextSlot;
    return slot && asked.push(slot) === 1 ? refusing(id, BEHIND) : forward();
  });
  const { slot } = await (await order()).send(client);
  assert.equal((await uamm.fetchPool(client, pool.address)).address, pool.address);
  assert.deepEqual(asked.slice(0, 2), [Number(slot), Number(slot)]);
});

test("a node with no history proves an expiry only while its statuses reach back", async (t) => {
  for (const [slots, outcome] of [
    [170, "expired"],
    [400, "unknown"],
  ]) {
    const stop = new AbortController();
    let [sends, searches] = [0, 0];
    const client = await behindProxy(t, async ({ id, method, params }, forward) => {
      if (method === "sendTransaction") {
        if (sends++ === 0) await net.command(`slots ${slots}`);
        return 503;
      }
      if (!params?.[1]?.searchTransactionHistory) return forward();
      if (++searches === 3) stop.abort();
      return refusing(id, NO_HISTORY);
    });
    await assert.rejects((await order()).send(client, { abortSignal: stop.signal }), { outcome });
  }
});

test("a position is whole from short pages, and keeps its shares with no history", async (t) => {
  const wallet = await net.fundedWallet();
  const snapshot = () => uamm.fetchSnapshot(net.client, pool);
  for (const shares of [10n ** 6n, 2n * 10n ** 6n]) {
    await uamm.executeQuote(
      net.client,
      uamm.quoteAddProportional(await snapshot(), { shares }),
      wallet,
    );
  }
  async function position(page) {
    const client = await behindProxy(t, async ({ id, method }, forward) =>
      method === "getSignaturesForAddress" ? page(id, JSON.parse(await forward())) : forward(),
    );
    const { shares, gaps } = await uamm.fetchPosition(client, await snapshot(), wallet.address);
    return [shares, gaps];
  }
  const short = (_, reply) => JSON.stringify({ ...reply, result: reply.result.slice(0, 1) });
  assert.deepEqual(await position(short), [3n * 10n ** 6n, []]);
  assert.deepEqual(await position((id) => refusing(id, NO_HISTORY)), [
    3n * 10n ** 6n,
    ["HistoryMissing"],
  ]);
});

/** A node that answers this many simulations as Agave does in the slot of a deployment. */
function justDeployed(t, refusals) {
  const program = uamm.UAMM_PROGRAM_ADDRESS;
  const logs = [
    `Program ${program} invoke [1]`,
    "Program is not deployed",
    `Program ${program} failed: Unsupported program id`,
  ];
  const value = { err: { InstructionError: [1, "UnsupportedProgramId"] }, logs };
  return behindProxy(t, ({ id, method }, forward) =>
    method === "simulateTransaction" && refusals-- > 0
      ? giving(id, { context: { slot: 1 }, value })
      : forward(),
  );
}

test("a swap waits for a program that was upgraded in this slot, and not for a closed one", async (t) => {
  const { send, landed } = await order();
  await send(await justDeployed(t, 2));
  await assert.rejects(send(await justDeployed(t, Infinity)), /closed, or was upgraded a moment/);
  assert.equal(await landed(), 1n);
});
