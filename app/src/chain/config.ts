import { type Address, isAddress } from "@solana/kit";
import { createSavedStore } from "../lib/store";

/** The contents of `config.json`, which lies beside `index.html`. */
export interface Config {
  rpcUrl: string;
  programId: Address | undefined;
  /** A fixed price for each compute unit, offered before the estimates. Zero is none. */
  priorityFeeMicroLamports: number;
  /** The Unix time up to which a local network invented its pool's history. */
  madeUpHistoryUntil: number | undefined;
}

/** An RPC address that the user chose. A link cannot set it, as a false RPC could show false pools. */
export const chosenRpcUrl = createSavedStore("rpcUrl");

export function isRpcUrl(text: string): boolean {
  try {
    return ["http:", "https:"].includes(new URL(text).protocol);
  } catch {
    return false;
  }
}

export async function loadConfig(): Promise<Config> {
  const response = await fetch("config.json", { cache: "no-cache" });
  if (!response.ok) throw new Error(`The server answered ${String(response.status)}.`);
  const {
    rpcUrl,
    programId,
    priorityFeeMicroLamports: fee = 0,
    madeUpHistoryUntil,
    ...others
  } = (await response.json()) as Record<string, unknown>;
  const [unknown] = Object.keys(others);
  if (unknown)
    throw new Error(
      `"${unknown}" is not one of "rpcUrl", "programId", "priorityFeeMicroLamports" and "madeUpHistoryUntil".`,
    );
  if (typeof rpcUrl !== "string" || !isRpcUrl(rpcUrl)) {
    throw new Error('"rpcUrl" must be an address that starts with http:// or https://.');
  }
  if (programId !== undefined && (typeof programId !== "string" || !isAddress(programId))) {
    throw new Error('"programId" must be a Solana address, or be left out.');
  }
  if (typeof fee !== "number" || !Number.isSafeInteger(fee) || fee < 0) {
    throw new Error('"priorityFeeMicroLamports" must be a whole number, or be left out.');
  }
  if (madeUpHistoryUntil !== undefined && typeof madeUpHistoryUntil !== "number") {
    throw new Error('"madeUpHistoryUntil" must be a Unix time, or be left out.');
  }
  return { rpcUrl, programId, priorityFeeMicroLamports: fee, madeUpHistoryUntil };
}
