import { isAddress, type Address } from "@solana/kit";

/** The least and the most that a key can be. */
export type Bounds = readonly [number, number];

/** One TOML table, whose errors name the place. */
export class Table {
  private readonly entries: Map<string, unknown>;

  constructor(
    table: unknown,
    private readonly place: string,
    keys: readonly string[],
  ) {
    if (!isTable(table)) throw new Error(`${place}it must be a table of keys`);
    this.entries = new Map(Object.entries(table));
    const unknown = [...this.entries.keys()].find((key) => !keys.includes(key));
    if (unknown !== undefined) {
      const problem = `is an unknown key; the keys are ${keys.join(", ")}`;
      throw this.fault(JSON.stringify(unknown), problem);
    }
  }

  fault(key: string, problem: string): Error {
    return new Error(`${this.place}${key} ${problem}`);
  }

  has(key: string): boolean {
    return this.entries.has(key);
  }

  value(key: string, fallback?: unknown): unknown {
    const value = this.entries.get(key) ?? fallback;
    if (value === undefined) throw this.fault(key, "is missing");
    return value;
  }

  integer(key: string, [least, most]: Bounds, fallback?: bigint): number {
    const value = this.value(key, fallback);
    if (typeof value === "bigint" && value >= least && value <= most) return Number(value);
    throw this.fault(key, `must be a whole number from ${least} to ${most}`);
  }

  flag(key: string): boolean {
    const value = this.value(key, false);
    if (typeof value === "boolean") return value;
    throw this.fault(key, "must be true or false");
  }

  text(key: string): string {
    const value = this.value(key);
    if (typeof value === "string") return value.trim();
    throw this.fault(key, "must be in quotes");
  }

  address(key: string): Address {
    const text = this.text(key);
    if (isAddress(text)) return text;
    throw this.fault(key, "is not a Solana address");
  }
}

export function isTable(value: unknown): value is object {
  return Object.prototype.toString.call(value) === "[object Object]";
}
