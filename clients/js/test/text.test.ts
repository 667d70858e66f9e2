import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { test } from "node:test";

import * as uamm from "../src/index.js";

const OURS = uamm.UAMM_PROGRAM_ADDRESS;
const OTHER = "TokenkegQfeZyiNwAJbNbGKPFXCWuBvf9Ss623VQ5DA";
const discriminator = createHash("sha256").update("event:PausedSet").digest().subarray(0, 8);
const PAUSED = `Program data: ${Buffer.from([...discriminator, ...new Uint8Array(32), 1, 0]).toString("base64")}`;
const EVENT = { name: "PausedSet", pool: "1".repeat(32), swaps: true, deposits: false };
const call = (program, ...lines) => [
  `Program ${program} invoke [1]`,
  ...lines,
  `Program ${program} success`,
];
const failed = (program) => `Program ${program} failed: custom program error: 0x1776`;

test("amounts are read exactly, with either decimal mark", () => {
  const read = ["1.5", " 1,5 ", "0,125", ".5", "7.", "1.5000000", "18446744073709.551615"];
  assert.deepEqual(
    read.map((text) => uamm.parseAmount(text, 6)),
    [1_500_000n, 1_500_000n, 125_000n, 500_000n, 7_000_000n, 1_500_000n, 2n ** 64n - 1n],
  );
  assert.deepEqual(
    [0n, 1n, 1_500_000n, -20n].map((atoms) => uamm.formatAmount(atoms, 6)),
    ["0", "0.000001", "1.5", "-0.00002"],
  );
  assert.equal(uamm.formatAmount(100n, 0), "100");
});

test("commas part thousands only where they can mean nothing else", () => {
  assert.deepEqual(
    ["1,000.50", "1,000,000", "12,345,678.9", "1,000."].map((text) => uamm.parseAmount(text, 2)),
    [100_050n, 100_000_000n, 1_234_567_890n, 100_000n],
  );
});

test("an amount is neither read nor written without its decimals", () => {
  for (const decimals of [undefined, null, "6", 1.5, -1, NaN, 256]) {
    assert.throws(() => uamm.parseAmount("2.5", decimals), /decimals is/);
    assert.throws(() => uamm.formatAmount(25n, decimals), /decimals is/);
  }
  assert.throws(() => uamm.parseAmount(2.5, 6), /must be text/);
  assert.throws(() => uamm.formatAmount(2.5, 6), /must be a bigint/);
});

test("a limit past 5% is wide", () => {
  assert.deepEqual([50, 500, 501, 9_900].map(uamm.isWideSlippage), [false, false, true, true]);
});

test("a text that is no amount is refused with its cause", () => {
  const refused = (text, message) =>
    assert.throws(() => uamm.parseAmount(text, 6), { name: "AmountError", message });
  for (const text of [
    "",
    ".",
    "-1",
    "1e3",
    "0x10",
    "1,00.5",
    "1.000,5",
    "0,100.5",
    "1,000,00",
    "1 000",
    "١",
  ])
    refused(text, /is not an amount/);
  refused("1,000", /ambiguous; write 1000 or 1.000/);
  refused("0.0000001", /at most 6/);
  refused("18446744073709.551616", /too large/);
  refused("0".repeat(1e6), /too long/);
});

test("events are read only from the program's own lines", () => {
  const imitation = `Program log: Program ${OURS} invoke [2]`;
  const logs = call(
    OTHER,
    PAUSED,
    imitation,
    PAUSED,
    ...call(OURS, ...call(OTHER, PAUSED), PAUSED),
    PAUSED,
  );
  assert.deepEqual(uamm.parseEvents(logs), { events: [EVENT], truncated: false });
});

test("a log that is cut short says so, and a failed one has no events", () => {
  assert.deepEqual(uamm.parseEvents(call(OURS, PAUSED, "Log truncated", PAUSED)), {
    events: [EVENT],
    truncated: true,
  });
  assert.deepEqual(uamm.parseEvents([...call(OURS, PAUSED), failed(OTHER)]).events, []);
});

test("another program's error number is not taken for a refusal", () => {
  const start = `Program ${OURS} invoke [1]`;
  assert.equal(uamm.parseRefusal([start, failed(OURS)]).code, "SwapsPaused");
  assert.equal(
    uamm.parseRefusal([start, `Program ${OTHER} invoke [2]`, failed(OTHER), failed(OURS)]),
    null,
  );
});

test("a part is read exactly in any unit, and a bare number in the caller's", () => {
  for (const text of ["5bp", " 5 BPS ", "0.05%", "0,05 %", "+.050%", "500ppm", "5_00ppm"]) {
    assert.equal(uamm.parsePpm(text), 500, text);
  }
  assert.deepEqual(
    ["%", "bp", "ppm"].map((unit) => [uamm.parsePpm("7", unit), uamm.parsePpm("7bp", unit)]),
    [
      [70_000, 700],
      [700, 700],
      [7, 700],
    ],
  );
  // As floats, 0.07 times 10,000 is above 700.
  assert.deepEqual([uamm.parsePpm("0.07%"), uamm.parsePpm("429496.7295%")], [700, 2 ** 32 - 1]);
});

test("a part that is finer than a millionth, or could mean two things, is refused", () => {
  for (const [text, message] of [
    ["5", /needs a unit/],
    ["0.00005%", /finer than a millionth/],
    ["0,001bp", /finer than a millionth/],
    ["900.000ppm", /millionths are whole/],
    ["1,000bp", /ambiguous/],
    ["429496.7296%", /too large/],
    ["1.2.3%", /at most one decimal mark/],
    ["1".repeat(101), /too long/],
    ...["", "%", "-5bp", "1e2bp", "5%%", "5 5bp", "5bp%"].map((text) => [text, /not a number/]),
  ]) {
    assert.throws(() => uamm.parsePpm(text), { name: "AmountError", message }, text);
  }
});

test("text from a log or a person reaches a message with no control character", () => {
  const words = "a\x1b[2J\u009b\u202eb";
  const logs = [
    `Program ${OURS} invoke [1]`,
    `Program log: ${words}`,
    "Program log: AnchorError",
    failed(OURS),
  ];
  assert.equal(uamm.parseRefusal(logs).message, "a [2J b");
  assert.equal(new uamm.SimulationError({}, [`Program log: Error: ${words}`]).message, "a [2J b");
  assert.throws(() => uamm.parseAmount(words, 6), {
    message: /^"a\\u001b\[2J\\u\{9b\}\\u\{202e\}b" is not/,
  });
});
