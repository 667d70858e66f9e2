import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** What `uamm-localnet --json` prints once it is ready. */
interface Ready {
  rpcUrl: string;
  programId: string;
  pool: string;
  shareMint: string;
  managerKeypairPath: string;
  tokens: {
    symbol: string;
    mint: string;
    decimals: number;
    feedId: string;
    priceAccount: string;
  }[];
}

export interface Localnet extends Ready {
  /** Runs one of the network's console commands, such as `price SOL 160`. */
  command: (line: string) => Promise<void>;
  /** The exit code, once the network has ended. */
  ended: Promise<number>;
  stop: () => Promise<void>;
}

/** Starts the local network with its demo pool, and waits until it answers. */
export async function startLocalnet(flags: readonly string[]): Promise<Localnet> {
  const binary = resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target", "debug", "uamm-localnet");
  if (!existsSync(binary)) {
    throw new Error(`${binary} is missing. \`cargo xtask dev\` and \`cargo xtask test\` build it.`);
  }
  const child = spawn(binary, ["--json", ...flags], {
    cwd: ROOT,
    stdio: ["pipe", "pipe", "inherit"],
  });
  const ended = once(child, "exit").then(() => child.exitCode ?? 1);
  // The network does not stop by itself when its parent goes.
  const kill = (): boolean => child.kill();
  process.once("exit", kill);

  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const answer = async (): Promise<unknown> => {
    const line = await lines.next();
    if (line.done) throw new Error("The local network stopped; its own message is above.");
    return JSON.parse(line.value);
  };

  return {
    ...((await answer()) as Ready),
    ended,
    async command(line) {
      child.stdin.write(`${line}\n`);
      const { error } = (await answer()) as { error?: string };
      if (error) throw new Error(`The local network refused \`${line}\`: ${error}`);
    },
    async stop() {
      process.off("exit", kill);
      kill();
      await ended;
    },
  };
}
