// `npm run circles` passes on a tree that it cannot read too, so these plant what it must find.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { test } from "node:test";

import { ROOT } from "../scripts/localnet.js";

const PLANTED = {
  "migrations/a.ts": `import type { B } from "./b";`,
  "migrations/b.ts": `import "./a";`,
  "app/src/low/one.tsx": `import "../high/two";`,
  "app/src/high/two.ts": ``,
  "app/src/high/three.ts": `await import("../low/four");`,
  "app/src/low/four.ts": ``,
  "clients/js/src/pool.ts": `import "./rpc/client.js";`,
  "clients/js/src/rpc/client.ts": ``,
};

test("a circle of files, one of folders and an import from a higher layer each fail the lint", (t) => {
  const cwd = mkdtempSync(join(tmpdir(), "uamm-circles-"));
  t.after(() => rmSync(cwd, { recursive: true }));
  for (const [path, text] of Object.entries(PLANTED)) {
    mkdirSync(dirname(join(cwd, path)), { recursive: true });
    writeFileSync(join(cwd, path), text);
  }
  const { status, stdout } = spawnSync(
    join(ROOT, "node_modules/.bin/depcruise"),
    ["--config", join(ROOT, ".dependency-cruiser.mjs"), "app", "clients", "migrations"],
    { cwd, encoding: "utf8" },
  );
  assert.notEqual(status, 0);
  assert.match(stdout, /circle-of-files\W+migrations\/a\.ts/);
  assert.match(stdout, /circle-of-folders\W+app\/src\/(high|low)/);
  assert.match(stdout, /higher-layer\W+clients\/js\/src\/pool\.ts/);
});
