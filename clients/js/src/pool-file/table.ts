import { isAddress, type Address } from "@solana/kit";

import { AmountError } from "../amount.js";
import { parsePpm } from "../ppm.js";
import { quoted } from "../text.js";

/** Reads the value of one key, which is undefined where the key is absent, or throws a `Problem`. */
export type Reader<T> = (value: unknown) => T;

/** What is wrong with a value, as the rest of a sentence that starts with its key. */
export class Problem extends Error {}

export const COMMA = "has a comma; write a point before the decimals, and no separators";

/** One TOML table, read by a reader for each key that it may have. An error starts with `place`. */
export function readTable<Readers extends Record<string, Reader<unknown>>>(
  table: unknown,
  place: string,
  readers: Readers,
): { [Key in keyof Readers]: ReturnType<Readers[Key]> } {
  if (!isTable(table)) throw new Error(`${place}it must be a table of keys`);
  const [values, keys] = [new Map(Object.entries(table)), Object.keys(readers)];
  const unknown = [...values.keys()].find((key) => !keys.includes(key));
  if (unknown !== undefined) {
    throw new Error(
      `${place}${quoted(unknown)} is an unknown key; the keys are ${keys.join(", ")}`,
    );
  }
  const entries = Object.entries(readers).map(([key, read]) => {
    try {
      return [key, read(values.get(key))];
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      const problem = values.has(key) ? error.message : "is missing";
      throw new Error(`${place}${key} ${problem}`, { cause: error });
    }
  });
  return Object.fromEntries(entries);
}

export function optional<T, Absent>(read: Reader<T>, fallback: Absent): Reader<T | Absent> {
  return (value) => (value === undefined ? fallback : read(value));
}

export function integer(least: number, most: number): Reader<number> {
  return (value) => {
    if (typeof value === "bigint" && value >= least && value <= most) return Number(value);
    const quotes = typeof value === "string" ? ", with no quotes" : "";
    throw new Problem(`must be a whole number from ${least} to ${most}${quotes}`);
  };
}

/** Millionths: a whole number of them, or a text with a unit. */
export function ppm(least: number, most: number): Reader<number> {
  return (value) => {
    const parts = typeof value === "string" ? BigInt(withUnit(value)) : value;
    if (typeof parts === "bigint" && parts >= least && parts <= most) return Number(parts);
    const range = `from ${least} to ${most}, which is ${most / 10_000}%`;
    throw new Problem(`must be a whole number ${range}, or such a part in quotes, as in "5bp"`);
  };
}

function withUnit(given: string): number {
  if (given.includes(",")) throw new Problem(COMMA);
  try {
    return parsePpm(given);
  } catch (error) {
    throw error instanceof AmountError ? new Problem(error.message) : error;
  }
}

/** False where it is absent. */
export function flag(value: unknown = false): boolean {
  if (typeof value === "boolean") return value;
  throw new Problem("must be true or false");
}

export function text(value: unknown): string {
  if (typeof value === "string") return value.trim();
  throw new Problem("must be in quotes");
}

export function address(value: unknown): Address {
  const given = text(value);
  if (isAddress(given)) return given;
  throw new Problem("is not a Solana address");
}

export function isTable(value: unknown): value is object {
  return Object.prototype.toString.call(value) === "[object Object]";
}
