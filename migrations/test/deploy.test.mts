import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";

import * as uamm from "@uamm/sdk";

import { ROOT, startLocalnet } from "../../clients/js/test/localnet.js";
import poolFile from "../pool-file.js";

const EXAMPLE = "examples/volatile.toml";
const TEXT = readFileSync(join(ROOT, EXAMPLE), "utf8");

let net, folder;
before(async () => {
  net = await startLocalnet("--empty");
  mkdirSync(join(ROOT, ".anchor"), { recursive: true });
  folder = mkdtempSync(join(ROOT, ".anchor/test-"));
  writeFileSync(
    join(folder, "deploy.ts"),
    `import { AnchorProvider } from "@anchor-lang/core";
     require(${JSON.stringify(join(ROOT, "migrations/deploy.ts"))})(AnchorProvider.env());`,
  );
});
after(async () => {
  await net.stop();
  rmSync(folder, { recursive: true });
});

/** Runs the script as `anchor migrate` does: through `npm run ts-node`, from a host in .anchor. */
function migrate(file: string) {
  const env = {
    ...process.env,
    ANCHOR_PROVIDER_URL: net.rpcUrl,
    ANCHOR_WALLET: net.keypairPath,
    UAMM_POOL_FILE: file,
  };
  const args = ["run", "ts-node", join(folder, "deploy.ts")];
  return new Promise((done) => {
    execFile("npm", args, { cwd: folder, env }, (error, stdout, stderr) =>
      done({ code: error?.code ?? 0, output: stdout + stderr }),
    );
  });
}

function read(contents: string | Buffer) {
  writeFileSync(join(folder, "pool.toml"), contents);
  return poolFile.readPoolFile(join(folder, "pool.toml"), async () => 9);
}

test("the first run opens the file's pool, and the second sends nothing", async () => {
  const first = await migrate(EXAMPLE);
  assert.equal(first.code, 0, first.output);
  const [pool] = await uamm.fetchPools(net.client);
  assert.ok(first.output.includes(`Opened the pool ${pool.address}`));
  const written = (key) =>
    [...TEXT.matchAll(new RegExp(`^${key} = "?([\\w.]+)`, "gm"))].map(([, value]) =>
      value.replaceAll("_", ""),
    );
  assert.deepEqual(
    pool.assets.map(({ reserve, decimals }) => uamm.formatAmount(reserve, decimals)),
    written("amount"),
  );
  assert.deepEqual([String(pool.settings.feePpm)], written("fee_ppm"));
  const balances = await uamm.fetchBalances(net.client, pool, net.wallet);
  assert.equal(balances.shares, pool.supply - uamm.LOCKED_SHARES);

  const second = await migrate(EXAMPLE);
  assert.equal(second.code, 0, second.output);
  assert.match(second.output, /is already open/);
  assert.deepEqual(await uamm.fetchPools(net.client), [pool]);
  assert.deepEqual(await uamm.fetchBalances(net.client, pool, net.wallet), balances);
});

test("with no file named, it says what to set and fails", async () => {
  const { code, output } = await migrate("");
  assert.equal(code, 1);
  assert.match(output, /Set UAMM_POOL_FILE/);
});

test("a file saved on Windows reads the same", async () => {
  const [clean, windows] = [await read(TEXT), `\ufeff${TEXT.replaceAll("\n", "\r\n")}`];
  for (const bytes of [
    Buffer.from(windows),
    Buffer.from(windows, "utf16le"),
    Buffer.from(windows, "utf16le").swap16(),
  ]) {
    assert.deepEqual(await read(bytes), clean);
  }
});

const withAmount = (amount: string) => TEXT.replace(/^amount = .*$/m, `amount = ${amount}`);

test("a bare amount keeps every digit", async () => {
  assert.equal(
    (await read(withAmount("12_345_678_901.123456789 # SOL"))).assets[0].amount,
    12345678901123456789n,
  );
});

test("a mistake in the file names its place", async () => {
  await assert.rejects(
    read(TEXT.replace(/^drift_ppm/m, "drift")),
    /pool.toml: asset 1: "drift" is an unknown key/,
  );
  await assert.rejects(read(TEXT.replace(/^fee_ppm.*$/m, "")), /fee_ppm is missing/);
  await assert.rejects(
    read(TEXT.replace(/^fee_ppm.*$/m, "fee_ppm = 0.3")),
    /fee_ppm must be a whole number/,
  );
  await assert.rejects(read(withAmount("1,000")), /asset 1: amount has a comma/);
  await assert.rejects(read(withAmount('"0.0000000001"')), /asset 1: amount .* too many decimals/);
});
