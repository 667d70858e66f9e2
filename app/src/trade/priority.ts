import type { PrepareOptions } from "@uamm/sdk";
import type { Config } from "../chain/config";
import { createSavedStore } from "../lib/store";

const ESTIMATED = { low: "Low", normal: "Normal", high: "High" } as const;

/** How much to bid for a place in a block. `site` is the fixed price of `config.json`. */
export type Priority = keyof typeof ESTIMATED | "site";

export const chosenPriority = createSavedStore("priority");

/** Each priority on offer, with its name. */
export function priorities(config: Config): [Priority, string][] {
  const estimated = Object.entries(ESTIMATED) as [Priority, string][];
  return config.priorityFeeMicroLamports > 0 ? [["site", "Site’s"], ...estimated] : estimated;
}

export function priorityOf(config: Config, chosen = chosenPriority.get()): Priority {
  const found = priorities(config).find(([priority]) => priority === chosen);
  return found?.[0] ?? (config.priorityFeeMicroLamports > 0 ? "site" : "normal");
}

export function feeOptions(config: Config, priority = priorityOf(config)): PrepareOptions {
  return priority === "site"
    ? { priorityFeeMicroLamports: BigInt(config.priorityFeeMicroLamports) }
    : { priority };
}
