import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { test } from "node:test";

import * as uamm from "../src/index.js";
import { binary } from "./localnet.js";

const CASES = Number(process.env.UAMM_VECTOR_CASES ?? 10_000);
const SEED = process.env.UAMM_VECTOR_SEED ?? "1";

const QUOTES = {
  swapExactIn: uamm.quoteSwapExactIn,
  swapExactOut: uamm.quoteSwapExactOut,
  openPool: uamm.quoteOpenPool,
  addLiquidity: uamm.quoteAddLiquidity,
  addProportional: uamm.quoteAddProportional,
  removeLiquidity: uamm.quoteRemoveLiquidity,
  removeOne: uamm.quoteRemoveOne,
  collectFees: uamm.quoteCollectFees,
  depositValue: uamm.quoteDepositValue,
};

function parse(line: string) {
  return JSON.parse(line, (key, value) => {
    if (key === "data") return Buffer.from(value, "base64");
    return key !== "owner" && typeof value === "string" && /^-?\d+$/.test(value)
      ? BigInt(value)
      : value;
  });
}

/** A quote in the shape that the Rust SDK prints. */
function figures(quote) {
  const { input, output, managerFee, shares, supply, transfers, breakdown = null } = quote;
  if (quote.kind === "collectFees") return { transfer: quote.transfer };
  const limit = quote.minOut ?? quote.maxIn ?? quote.minShares;
  if (input) return { input, output, managerFee, breakdown, limit };
  const limits = quote.maxAmounts ?? quote.minAmounts ?? (limit === undefined ? [] : [limit]);
  return { shares, supply, transfers, breakdown, limits };
}

function outcome({ pool, programId, clock, accounts, request }) {
  // Rust lists the highest unknown asset that is forgone.
  const forgo = [7, 6, 5, 4, 3, 2, 1, 0].filter((bit) => (Number(request.forgo) >> bit) & 1);
  try {
    const snapshot = uamm.createSnapshot(
      uamm.decodePool(pool, accounts[pool], programId),
      { now: clock.unixTimestamp, epoch: clock.epoch },
      new Map(Object.entries(accounts)),
    );
    return { quote: figures(QUOTES[request.kind](snapshot, { ...request, forgo })) };
  } catch (error) {
    if (error instanceof uamm.Refusal) return { error: error.code, message: error.message };
    throw error;
  }
}

test("quotes equal the Rust SDK's to the atom, and refusals to the word", async (t) => {
  const child = spawn(binary("uamm-vectors"), [String(CASES), SEED], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  t.after(() => child.kill());
  const [quoted, refused] = [[], []];
  for await (const line of createInterface(child.stdout)) {
    const vector = parse(line);
    const { quote, error, message, request } = vector;
    const label = { case: vector.case, request };
    const expected = quote ? { quote } : { error, message };
    assert.deepEqual({ ...label, ...outcome(vector) }, { ...label, ...expected });
    if (quote) quoted.push(request.kind);
    else refused.push(error);
  }
  assert.deepEqual(await exited, [0, null]);
  assert.equal(quoted.length + refused.length, CASES);
  assert.deepEqual(new Set(quoted), new Set(Object.keys(QUOTES)));
  assert.ok(new Set(refused).size >= 15, "the cases cover too few kinds of refusal");
  t.diagnostic(
    `${quoted.length} quotes; ${refused.length} refusals of ${new Set(refused).size} kinds`,
  );
});
