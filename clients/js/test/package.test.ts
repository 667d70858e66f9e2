import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import { promisify } from "node:util";

import * as uamm from "../src/index.js";
import { ROOT, startLocalnet } from "./localnet.js";

const HOME = join(ROOT, "clients/js");
const EXAMPLE = join(HOME, "examples/swap.mjs");
const run = promisify(execFile);

/** Unpacks the package, and links only what it declares, so that no registry is asked. */
async function install(folder: string) {
  const packed = await run("npm", ["pack", "--silent", "--offline", "--pack-destination", folder], {
    cwd: HOME,
  });
  const home = join(folder, "node_modules/@uamm/sdk");
  mkdirSync(home, { recursive: true });
  await run("tar", [
    "-xzf",
    join(folder, packed.stdout.trim()),
    "--strip-components=1",
    "-C",
    home,
  ]);
  const { dependencies, peerDependencies } = JSON.parse(
    readFileSync(join(home, "package.json"), "utf8"),
  );
  for (const name of Object.keys({ ...dependencies, ...peerDependencies })) {
    const link = join(folder, "node_modules", name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(ROOT, "node_modules", name), link);
  }
}

test("the packed package swaps with the documented example", async (t) => {
  const net = await startLocalnet();
  t.after(() => net.stop());
  await install(net.folder);
  copyFileSync(EXAMPLE, join(net.folder, "swap.mjs"));
  const node = (...args) => run(process.execPath, args, { cwd: net.folder });
  const { stdout } = await node("swap.mjs", net.rpcUrl, net.pool, net.keypairPath);

  const bought = uamm.parseAmount(
    /^1 SOL buys ([\d.]+) USDC\nSwapped in \w+\n$/.exec(stdout)[1],
    6,
  );
  assert.ok(bought > 149_000_000n && bought < 150_000_000n);
  const { tokens } = await uamm.fetchBalances(
    net.client,
    await uamm.fetchPool(net.client, net.pool),
    net.wallet,
  );
  assert.equal(tokens[1], 100_000_000_000n + bought);

  const generated = await node(
    "--input-type=module",
    "-e",
    `import { UAMM_PROGRAM_ADDRESS as a } from "@uamm/sdk/program"; console.log(a)`,
  );
  assert.equal(generated.stdout.trim(), net.programId);

  const read = await node(
    "--input-type=module",
    "-e",
    `import { parsePoolFile } from "@uamm/sdk/pool-file";
     await parsePoolFile("fee = 1", async () => 9).catch(({ message }) => console.log(message))`,
  );
  assert.match(read.stdout, /^The pool file: "fee" is an unknown key/);
});

test("the README shows the example as it is", () => {
  const block = "```js\n" + readFileSync(EXAMPLE, "utf8") + "```";
  assert.ok(readFileSync(join(HOME, "README.md"), "utf8").includes(block));
});
