import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import ts from "typescript";

const ENTRIES = {
  "@uamm/sdk": "../src/index.ts",
  "@uamm/sdk/pool-file": "../src/pool-file/index.ts",
  "@uamm/sdk/program": "../src/generated/index.ts",
};
const here = (path: string) => join(import.meta.dirname, path);

test("the exports, types included, are those that exports.txt lists", () => {
  const options = { module: ts.ModuleKind.NodeNext, noLib: true, types: [] };
  const program = ts.createProgram(Object.values(ENTRIES).map(here), options);
  const checker = program.getTypeChecker();
  const found = Object.entries(ENTRIES).flatMap(([entry, path]) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(here(path)));
    return checker.getExportsOfModule(module).map(({ name }) => `${entry} ${name}`);
  });
  const listed = readFileSync(here("exports.txt"), "utf8").trim().split(/\r?\n/);
  assert.deepEqual(
    {
      removed: listed.filter((name) => !found.includes(name)),
      unlisted: found.filter((name) => !listed.includes(name)),
    },
    { removed: [], unlisted: [] },
  );
});
