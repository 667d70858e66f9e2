// Starts the local network for a test, and gives it what the demo lacks.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";

import { createKeyPairSignerFromBytes, generateKeyPairSigner } from "@solana/kit";

import { createClient } from "../src/index.js";

export const ROOT = resolve(import.meta.dirname, "../../..");

export function binary(name: string) {
  const path = resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target", "debug", name);
  if (!existsSync(path)) throw new Error(`${path} is missing; \`cargo xtask test\` builds it`);
  return path;
}

function readSigner(path: string) {
  return createKeyPairSignerFromBytes(new Uint8Array(JSON.parse(readFileSync(path, "utf8"))));
}

export async function startLocalnet(...flags: string[]) {
  const folder = mkdtempSync(join(tmpdir(), "uamm-js-"));
  const args = ["--json", "--still", "--port", "0", "--keypair-dir", folder, ...flags];
  const child = spawn(binary("uamm-localnet"), args, {
    cwd: ROOT,
    stdio: ["pipe", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  process.once("exit", () => child.kill());
  const replies = createInterface(child.stdout)[Symbol.asyncIterator]();
  async function reply() {
    const { done, value } = await replies.next();
    const parsed = done ? { error: "the local network stopped" } : JSON.parse(value);
    if (parsed.error) throw new Error(parsed.error);
    return parsed;
  }
  async function control(line: string) {
    child.stdin.write(`${line}\n`);
    await reply();
  }
  const ready = await reply();
  return {
    ...ready,
    folder,
    control,
    client: createClient(ready.rpcUrl),
    manager: await readSigner(ready.managerKeypairPath),
    /** A new wallet with 1,000 SOL, 100,000 USDC and 1 BTC. */
    async fundedWallet() {
      const signer = await generateKeyPairSigner();
      await control(`fund ${signer.address}`);
      return signer;
    },
    async stop() {
      child.kill();
      await exited;
      rmSync(folder, { recursive: true });
    },
  };
}
