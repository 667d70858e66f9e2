import assert from "node:assert/strict";
import { after, before, test } from "node:test";

import { getFreezeAccountInstruction } from "@solana-program/token";
import { getAddressEncoder, getProgramDerivedAddress } from "@solana/kit";

import * as uamm from "../src/index.js";
import { startLocalnet } from "./localnet.js";
import { loadMetaplex, METAPLEX, skip } from "./metaplex.js";
import { createMint } from "./tokens.js";

const settings = { feePpm: 3_000, managerSharePpm: 0, depth: 2, inputSlippage: true };
const priceSettings = {
  maxAge: 70,
  maxConfidencePpm: 50_000,
  confidenceMultiplePpm: 0,
  driftPpm: 0,
};

let net, client, creator, wanted, pool;
before(async () => {
  net = await startLocalnet("--empty");
  [client, creator] = [net.client, net.manager];
  const [sol, usdc] = net.tokens;
  const mints = await Promise.all(
    [100, 0, 250, 0, 0, 0, 0].map((fee) => createMint(client, creator, fee)),
  );
  const tokens = [sol, ...mints.map((mint, i) => ({ ...usdc, mint, symbol: `T${i + 1}` }))];
  const assets = tokens.map((token) => ({ ...token, priceSettings, amount: 10n ** 10n }));
  wanted = { index: 3, settings, timelock: 60, assets };
});
after(() => net.stop());

const withLast = (change) => ({
  ...wanted,
  assets: wanted.assets.with(7, { ...wanted.assets[7], ...change }),
});
const snapshot = () => uamm.fetchSnapshot(client, pool);
const balances = (wallet) => uamm.fetchBalances(client, pool, wallet.address);
const lamportsOf = async ({ address }) =>
  (await client.rpc.getBalance(address, { commitment: "confirmed" }).send()).value;

test("a mistake in the last asset is refused before anything is paid", async () => {
  const mistakes = [
    [{ amount: 10n ** 16n }, { code: "InsufficientBalance", symbol: "T7" }],
    [{ feedId: "ab".repeat(32) }, { code: "PriceWrongFeed" }],
    [{ symbol: "t1" }, { code: "DuplicateSymbol" }],
    [
      { priceSettings: { ...priceSettings, maxAge: 9_999 } },
      /T7: .*max_age is 9999; it must be from 1 to 3600/,
    ],
    [{ ceilingPpm: 999_999 }, /T7: .*ceiling_ppm is 999999/],
    [{ mint: creator.address }, /There is no mint at/],
  ];
  for (const [change, error] of mistakes) {
    await assert.rejects(uamm.createPool(client, withLast(change), creator), error);
  }
  const guard = { depth: 10, life: 61 };
  await assert.rejects(uamm.createPool(client, { ...wanted, guard }, creator), /guard life is 61/);
  assert.deepEqual(await uamm.fetchPools(client), []);
});

test("an interrupted creation of eight tokens resumes, costs what was said, and then does nothing", async () => {
  const owed = () => uamm.fetchCreationRent(client, wanted, creator.address);
  const [whole, had] = [await owed(), await lamportsOf(creator)];
  let sent = 0;
  const onSignature = () => assert.ok(++sent <= 3, "interrupted");
  await assert.rejects(uamm.createPool(client, wanted, creator, { onSignature }), /interrupted/);
  const other = { ...wanted, settings: { ...settings, feePpm: 1 } };
  await assert.rejects(uamm.createPool(client, other, creator), /its feePpm is 3000, not 1/);

  const [rest, left] = [await owed(), await lamportsOf(creator)];
  const made = await uamm.createPool(client, wanted, creator);
  // The settings need no transaction here, so there is one fewer than the most.
  const cost = ({ paid, transactions }) => 10n ** 10n + paid + 5_000n * BigInt(transactions - 1);
  const now = await lamportsOf(creator);
  assert.deepEqual([had - now, left - now, (await owed()).paid], [cost(whole), cost(rest), 0n]);
  pool = made.pool;
  assert.equal(made.wasOpen, false);
  const kept = pool.assets.map(({ reserve }) => Number(reserve) / 1e10);
  assert.deepEqual(kept, [1, 0.99, 1, 0.975, 1, 1, 1, 1]);
  assert.deepEqual(await uamm.createPool(client, wanted, creator, { onSignature }), {
    pool,
    wasOpen: true,
  });
});

test("swaps between the two token programs pay what was quoted, transfer fees included", async () => {
  for (const [sell, buy] of [
    [1, 2],
    [2, 3],
    [3, 1],
  ]) {
    const quote = uamm.quoteSwapExactOut(await snapshot(), {
      sell,
      buy,
      amountOut: 7_654_321n,
      slippageBps: 0,
    });
    const was = await balances(creator);
    await uamm.executeQuote(client, quote, creator);
    const { tokens } = await balances(creator);
    assert.deepEqual(
      [was.tokens[sell] - tokens[sell], tokens[buy] - was.tokens[buy]],
      [quote.amountIn, 7_654_321n],
    );
  }
});

test("a new wallet withdraws eight tokens in one transaction, through the pool's table", async () => {
  const wallet = await net.fundedWallet();
  const deposit = uamm.quoteAddLiquidity(await snapshot(), {
    amounts: Array(8)
      .fill(0n)
      .with(0, 10n ** 9n),
  });
  await uamm.executeQuote(client, deposit, wallet);
  const quote = uamm.quoteRemoveLiquidity(await snapshot(), { shares: deposit.shares });
  const tableless = { ...quote, pool: { ...pool, lookupTable: pool.shareMint } };
  await assert.rejects(uamm.executeQuote(client, tableless, wallet), /createLookupTable/);

  const rent = uamm.rentOf(quote, await uamm.fetchRents(client, pool, wallet.address));
  const had = await lamportsOf(wallet);
  await uamm.executeQuote(client, quote, wallet);
  const { tokens, shares } = await balances(wallet);
  assert.equal(tokens[0], had + quote.amounts[0] - rent.paid - 5_000n);
  assert.deepEqual([tokens.slice(1), shares], [quote.amounts.slice(1), 0n]);
});

test("four tokens need no lookup table, even with SOL and a priority fee", async () => {
  const four = { ...wanted, index: 4, assets: wanted.assets.slice(0, 4) };
  const options = { priorityFeeMicroLamports: 1n };
  const { pool } = await uamm.createPool(client, four, creator, options);
  const amounts = [1n, 2n, 3n, 4n].map((tokens) => tokens * 10n ** 6n);
  const quote = uamm.quoteAddLiquidity(await uamm.fetchSnapshot(client, pool), { amounts });
  const { events } = await uamm.executeQuote(client, quote, creator, options);
  assert.deepEqual([pool.lookupTable, events[0].shares], [null, quote.shares]);
});

test("a holder leaves a pool with a frozen vault by forgoing that token", async () => {
  const { vault, mint } = pool.assets[2];
  const freeze = getFreezeAccountInstruction({ account: vault, mint, owner: creator });
  await uamm.executeInstructions(client, [freeze], creator);
  const [frozen, { shares }] = [await snapshot(), await balances(creator)];
  const { refusal, freezeAuthority } = uamm.reportPool(frozen).assets[2];
  assert.deepEqual([refusal.code, freezeAuthority], ["VaultFrozen", creator.address]);
  assert.throws(() => uamm.quoteRemoveLiquidity(frozen, { shares }), {
    code: "VaultFrozen",
    symbol: "T2",
  });
  await uamm.executeQuote(
    client,
    uamm.quoteRemoveLiquidity(frozen, { shares, forgo: ["T2"] }),
    creator,
  );
  assert.equal((await balances(creator)).shares, 0n);
});

test("a creation that is stopped before any step resumes with the same settings", async () => {
  const guard = { keeper: net.wallet, depth: 7, life: 9 };
  const assets = wanted.assets.slice(0, 2).map((asset) => ({ ...asset, ceilingPpm: 1_500_000 }));
  const { index } = await uamm.nextPoolIndex(client, creator.address, 3);
  const two = { ...wanted, index, assets, guard, fixedTargets: true };
  const preview = await uamm.draftPool(client, two, creator.address);
  const { supply } = uamm.quoteOpenPool(preview, { amounts: assets.map(({ amount }) => amount) });

  const done = [];
  const onStep = ({ label, index }) => done.push(index === 0 ? label : assert.fail("stopped"));
  for (let calls = 0; calls < 3; calls++) {
    await assert.rejects(uamm.createPool(client, two, creator, { onStep }), /stopped/);
    const next = await uamm.nextPoolIndex(client, creator.address, 3);
    assert.deepEqual([next.index, next.unfinished.address], [5, preview.pool.address]);
  }
  const { pool } = await uamm.createPool(client, two, creator, { onStep });
  assert.deepEqual(done, ["Add SOL", "Add T1", "Apply the settings", "Make the first deposit"]);
  assert.deepEqual(
    [
      { keeper: pool.keeper, ...pool.guard },
      pool.fixedTargets,
      pool.assets[1].ceilingPpm,
      pool.supply,
    ],
    [guard, true, 1_500_000, supply],
  );
});

test("a creation that resumes with no keeper drops the one that an earlier call named", async () => {
  const guard = { depth: 7, life: 9 };
  const two = { ...wanted, index: 8, assets: wanted.assets.slice(0, 2), guard };
  const onStep = ({ label }) => assert.notEqual(label, "Make the first deposit", "stopped");
  const first = { ...two, guard: { ...guard, keeper: net.wallet } };
  await assert.rejects(uamm.createPool(client, first, creator, { onStep }), /stopped/);
  assert.equal((await uamm.createPool(client, two, creator)).pool.keeper, null);
});

test("a report shows the powers that an issuer holds now, and none that were given up", async () => {
  const live = await snapshot();
  const { mint } = pool.assets[1];
  const { owner, data } = live.accounts.get(mint);
  // Token-2022's numbers and sizes for the fee, close authority, delegate, hook, pausable and
  // permissioned burn extensions.
  const sizes = { 1: 108, 3: 32, 12: 32, 14: 64, 26: 33, 28: 32 };
  function powers(holder) {
    const extensions = Object.entries(sizes).map(([kind, size]) =>
      Buffer.concat([
        Buffer.from([Number(kind), 0, size, 0]),
        Buffer.alloc(size).fill(holder, 0, 32),
      ]),
    );
    const changed = { owner, data: Buffer.concat([data.subarray(0, 166), ...extensions]) };
    const accounts = new Map(live.accounts).set(mint, changed);
    const { heldPowers, refusal } = uamm.reportPool({ ...live, accounts }).assets[1];
    assert.equal(refusal, null);
    return heldPowers;
  }
  assert.deepEqual(powers(0), []);
  assert.deepEqual(powers(7), [
    "permanent delegate",
    "close authority",
    "pausable",
    "hook authority",
    "fee authority",
  ]);
});

test("where Metaplex exists, the shares are named once", { skip }, async () => {
  await loadMetaplex(net);
  const two = { ...wanted, index: 9, assets: wanted.assets.slice(0, 2) };
  const { pool } = await uamm.createPool(client, two, creator);
  const keys = [METAPLEX, pool.shareMint].map((key) => getAddressEncoder().encode(key));
  const seeds = ["metadata", ...keys];
  const [metadata] = await getProgramDerivedAddress({ programAddress: METAPLEX, seeds });
  const { value } = await client.rpc.getAccountInfo(metadata, { encoding: "base64" }).send();
  assert.match(atob(value.data[0]), /UAMM SOL-T1/);
  await uamm.createPool(client, two, creator, { onStep: () => assert.fail("nothing is left") });
});
