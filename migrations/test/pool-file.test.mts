import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { inspect } from "node:util";

import { ROOT } from "../../clients/js/scripts/localnet.js";
import poolFile from "../pool-file.js";

const SHARED = JSON.parse(readFileSync(join(ROOT, "tests/clients/cases/pool_files.json"), "utf8"));
const TEXT = SHARED.lines.join("\n") + "\n";

const folder = mkdtempSync(join(tmpdir(), "uamm-pool-file-"));
after(() => rmSync(folder, { recursive: true }));

function read(contents: string | Buffer) {
  writeFileSync(join(folder, "pool.toml"), contents);
  return poolFile.readPoolFile(join(folder, "pool.toml"), async () => 9);
}

/** A pool in the shape of the shared cases: the file's own keys, and amounts as text. */
function asShared({ settings, guard = null, assets, ...rest }) {
  const keyed = (object) =>
    Object.fromEntries(
      Object.entries(object).map(([key, value]) => [
        key.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`),
        typeof value === "bigint" ? String(value) : value,
      ]),
    );
  const flat = assets.map(({ priceSettings, rate, ...asset }) =>
    keyed({ ...asset, ...priceSettings, rate: rate ? keyed(rate) : null }),
  );
  return keyed({ ...rest, ...settings, guard, assets: flat });
}

function expected(sets) {
  const pool = structuredClone(SHARED.pool);
  for (const [pointer, value] of Object.entries(sets)) {
    const [, ...path] = pointer.split("/");
    const key = path.pop();
    path.reduce((parent, step) => parent[step], pool)[key] = value;
  }
  return pool;
}

for (const { name, from, to, sets, error } of SHARED.cases) {
  test(`as the command reads it: ${name}`, async () => {
    assert.ok(TEXT.includes(from));
    const reading = read(TEXT.replace(from, () => to));
    if (!error) return assert.deepEqual(asShared(await reading), expected(sets));
    await assert.rejects(reading, ({ message }) => message.includes(error) || assert.fail(message));
  });
}

test("every example reads", async () => {
  const names = readdirSync(join(ROOT, "examples")).filter((name) => name.endsWith(".toml"));
  for (const name of names.filter((name) => !name.includes("keeper"))) {
    assert.ok((await read(readFileSync(join(ROOT, "examples", name)))).assets.length >= 2, name);
  }
});

test("a file reads the same however it was saved", async () => {
  const [clean, crlf] = [await read(TEXT), TEXT.replaceAll("\n", "\r\n")];
  const utf16 = (text) => [Buffer.from(text, "utf16le"), Buffer.from(text, "utf16le").swap16()];
  for (const bytes of [
    ...[`\ufeff${crlf}`, `\ufeff\ufeff${TEXT}`, `${crlf}\x1a`, `${TEXT}\0\0`],
    ...["\r", "\r\r\n"].map((end) => TEXT.replaceAll("\n", end)),
    ...utf16(`\ufeff${crlf}`),
    ...utf16(crlf),
    Buffer.from(`# caf\xe9\n${TEXT}`, "latin1"),
  ]) {
    assert.deepEqual(await read(bytes), clean);
  }
  await assert.rejects(read(Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0])), /save it as UTF-8/);
  await assert.rejects(read(TEXT.padEnd(2 ** 20 + 1)), /larger than 1 MiB/);
});

test("a bare amount keeps every digit in an inline table too", async () => {
  const [head, ...assets] = TEXT.replace('"10"', "12_345_678_901.123456789").split("[[assets]]");
  const inline = assets.map((asset) => `{ ${asset.trim().split("\n").join(", ")} }`);
  const pool = await read(`${head}assets = [${inline.join(", ")}]`);
  assert.equal(pool.assets[0].amount, 12345678901123456789n);
});

test("a syntax error gives its line, and none of the file's text", async () => {
  await assert.rejects(read(`${TEXT}rpc = https://node.invalid/SECRET\n`), (error) => {
    assert.match(error.message, /pool.toml: line 23, column 7: Invalid TOML/);
    return !inspect(error).includes("SECRET");
  });
});

test("a mistake names its place", async () => {
  await assert.rejects(
    read(TEXT.replace("drift_ppm", "drift")),
    /pool.toml: asset 1: "drift" is an unknown key/,
  );
  await assert.rejects(read(`guard = true\n${TEXT}`), /pool.toml: guard: it must be a table/);
});
