// Nodes with limits and words of their own, and addresses that hold keys. No chain is needed.
import assert from "node:assert/strict";
import { test } from "node:test";

import { generateKeyPairSigner, getBase58Decoder } from "@solana/kit";

import * as uamm from "../src/index.js";
import { fetchAccounts, fetchAccountsAtOneSlot } from "../src/rpc/batches.js";
import { giving, proxyClient, refusing, serve } from "./proxy.js";

const OWNER = uamm.UAMM_PROGRAM_ADDRESS;
const ADDRESSES = await Promise.all(
  Array.from({ length: 12 }, async () => (await generateKeyPairSigner()).address),
);
const KEY = "k3y-0123456789abcdef";

/** A node that reads 5 accounts at a time, one slot later each time. Each holds one byte. */
function limitedNode(t, tooMany, byteAt) {
  let slot = 0;
  return proxyClient(t, null, ({ id, params: [asked] }) => {
    if (asked.length > 5) return tooMany(id);
    const data = [Buffer.from([byteAt(++slot)]).toString("base64"), "base64"];
    const value = asked.map(() => ({ owner: OWNER, lamports: 1, data }));
    return giving(id, { context: { slot }, value });
  });
}

const bytesOf = (accounts) => ADDRESSES.map((address) => accounts.get(address).data[0]);

test("a read is split, however the node says that it is too large", async (t) => {
  for (const tooMany of [
    () => 413,
    (id) => [413, refusing(id, -32615, "getMultipleAccounts is limited to a 5 range, upgrade")],
    (id) => refusing(id, 413),
    (id) => refusing(id, -32602, "Too many inputs provided; max 5"),
  ]) {
    let refused = 0;
    const client = await limitedNode(
      t,
      (id) => (refused++, tooMany(id)),
      () => 7,
    );
    assert.deepEqual(bytesOf(await fetchAccounts(client, ADDRESSES)), Array(12).fill(7));
    const learning = refused;
    await fetchAccounts(client, ADDRESSES);
    assert.equal(refused, learning);
  }
});

test("a split read never mixes accounts from before and after a change", async (t) => {
  for (const changesAt of [2, 3, 4, 5, 6]) {
    const client = await limitedNode(
      t,
      () => 413,
      (slot) => Number(slot >= changesAt),
    );
    const bytes = bytesOf(await fetchAccountsAtOneSlot(client, ADDRESSES));
    assert.equal(new Set(bytes).size, 1, `a change at slot ${changesAt} gave ${bytes}`);
  }
  const restless = await limitedNode(
    t,
    () => 413,
    (slot) => slot,
  );
  await assert.rejects(fetchAccountsAtOneSlot(restless, ADDRESSES), /kept changing/);
});

test("a node that will not list pools leads to a pool's address, in its own words", async (t) => {
  for (const answer of [
    (id) => [410, refusing(id, 410, "this call is disabled")],
    (id) => refusing(id, 410, "this call is disabled"),
    (id) => refusing(id, -32601, "this call is disabled"),
    (id) => refusing(id, -32010, "this call is disabled"),
    () => [403, "this call is disabled"],
  ]) {
    await assert.rejects(uamm.fetchPools(await proxyClient(t, null, ({ id }) => answer(id))), {
      name: "ListingError",
      message: /this call is disabled.*name a pool by its address/,
    });
  }
});

async function explained(t, answer, url = (host) => `http://${host}`) {
  const client = uamm.createClient(url(await serve(t, null, answer)));
  return uamm.fetchPool(client, OWNER).catch(uamm.explainError);
}

test("a node's explanation is passed on as one line of plain text", async (t) => {
  const cases = [
    [({ id }) => [401, refusing(id, -32052, "Out of credits")], /HTTP 401 \(Out of credits\)/],
    [({ id }) => refusing(id, -32099, "Out of credits"), /refused the request: Out of credits$/],
    [() => JSON.stringify({ error: "Out of credits" }), /refused the request: Out of credits$/],
    [() => [402, JSON.stringify({ message: "Pay" })], /HTTP 402 \(Pay\)/],
    [() => [400, "one\n\x1b[2Jtwo"], /\(one \[2Jtwo\)/],
    [() => [502, "<html>Bad gateway</html>"], /HTTP 502; try again/],
    [() => [400, "word ".repeat(10_000)], /^.{1,400}$/],
    [() => "<html>Welcome</html>", /not JSON-RPC; check its address/],
    [({ id }) => JSON.stringify({ id, status: "ok" }), /not JSON-RPC; check its address/],
  ];
  for (const [answer, words] of cases) assert.match(await explained(t, answer), words);
});

test("a password in the address is sent to the node, and never shown", async (t) => {
  const answer = (_, __, { headers }) => [401, `no to ${atob(headers.authorization.slice(6))}`];
  const said = await explained(t, answer, (host) => `http://me:p%40ss-${KEY}@${host}`);
  assert.match(said, /no to me:\[hidden\]\)/);
});

test("no spelling of an address shows its key", async (t) => {
  const echo = (_, __, { url }) => [401, `unknown key ${url.split(/[=/]/).at(-1)}`];
  for (const url of [
    (host) => `http://${host}/v2/${KEY}`,
    (host) => `http://${host}/?api-key=${KEY}`,
    (host) => `ws://${host}/?api-key=${KEY}`,
    (host) => `${host}/?api-key=${KEY}`,
    (host) => `me:${KEY}@${host}`,
    (host) => `http://${host}:bad/${KEY}`,
  ]) {
    const said = await explained(t, echo, url);
    assert.match(said, /RPC node/);
    assert.ok(!said.includes(KEY), said);
  }
});

test("explainError hides keys in any message, and leaves the rest", () => {
  const secret = Uint8Array.from({ length: 64 }, (_, i) => 255 - i);
  const cases = [
    [
      `credentials: https://me:p@ss@rpc.example:8899/${KEY}`,
      "credentials: https://rpc.example:8899",
    ],
    [`URL from rpc.example/?api-key=${KEY} failed`, "URL from rpc.example failed"],
    [`"me:${KEY}@localhost:8899"`, '"localhost:8899"'],
    [`no file ${getBase58Decoder().decode(secret)}`, "no file [hidden]"],
    [`bad JSON [${secret.join(", ")}]`, "bad JSON [[hidden]]"],
    [`key ${Buffer.from(secret).toString("hex")}`, "key [hidden]"],
    ...[`no pool at ${OWNER}`, "/srv/a.b/pool.toml: 1.5/2 of @uamm/sdk", "ab".repeat(32)].map(
      (kept) => [kept, kept],
    ),
  ];
  for (const [message, shown] of cases) assert.equal(uamm.explainError(new Error(message)), shown);
});
