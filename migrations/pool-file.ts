import type { Address } from "@solana/kit";
import { explainError, type NewPool } from "@uamm/sdk";
import { parsePoolFile } from "@uamm/sdk/pool-file";

import { readText } from "./text-file";

/** The pool that the file at `path` describes, however it was saved. */
export async function readPoolFile(
  path: string,
  decimalsOf: (mint: Address) => Promise<number>,
): Promise<NewPool> {
  let text: string;
  try {
    text = readText(path);
  } catch (error) {
    throw new Error(`${path}: ${explainError(error)}`, { cause: error });
  }
  return parsePoolFile(text, decimalsOf, path);
}
