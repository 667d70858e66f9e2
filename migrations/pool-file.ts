// Reads the TOML file that describes a pool, as the `uamm` command does. docs/pools.md gives the
// format. The program checks each setting's bounds, in a simulation, before anything is paid.

import { readFileSync, statSync } from "node:fs";

import { isAddress, type Address } from "@solana/kit";
import { explainError, parseAmount, type NewPool, type OpeningAsset } from "@uamm/sdk";
import { parse } from "smol-toml";

const MAX_BYTES = 1 << 20;
const U32_MAX = 0xffff_ffff;
/** A bare number is read from the file's own digits, which a float could not all hold. */
const BARE_AMOUNT = /^([ \t]*amount[ \t]*=[ \t]*)(\d[\d_.,]*)(?=[ \t]*(?:#|$))/gm;

/** The file's text, from UTF-8 or from UTF-16 with a byte-order mark. */
function readText(path: string): string {
  if (statSync(path).size > MAX_BYTES) throw new Error("it is too large to be a pool file");
  const bytes = readFileSync(path);
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)] ?? "utf-8";
  const text = new TextDecoder(encoding).decode(bytes);
  if (text.includes("\0")) throw new Error("it is not text; save it as UTF-8");
  return text.replace(/\r\n?/g, "\n");
}

/** One TOML table, whose errors name the place. */
class Table {
  private readonly entries: Map<string, unknown>;

  constructor(
    table: unknown,
    private readonly place: string,
    keys: readonly string[],
  ) {
    this.entries = new Map(Object.entries(table as object));
    const unknown = [...this.entries.keys()].find((key) => !keys.includes(key));
    if (unknown !== undefined) {
      throw this.fault(
        JSON.stringify(unknown),
        `is an unknown key; the keys are ${keys.join(", ")}`,
      );
    }
  }

  fault(key: string, problem: string): Error {
    return new Error(`${this.place}${key} ${problem}`);
  }

  value(key: string, fallback?: unknown): unknown {
    const value = this.entries.get(key) ?? fallback;
    if (value === undefined) throw this.fault(key, "is missing");
    return value;
  }

  integer(key: string, most = U32_MAX, fallback?: bigint): number {
    const value = this.value(key, fallback);
    if (typeof value === "bigint" && value >= 0 && value <= most) return Number(value);
    throw this.fault(key, `must be a whole number from 0 to ${most}`);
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

const POOL_KEYS = [
  "index",
  "timelock",
  "fee_ppm",
  "manager_share_ppm",
  "depth",
  "input_slippage",
  "assets",
];
const ASSET_KEYS = [
  "symbol",
  "mint",
  "feed_id",
  "price_account",
  "amount",
  "max_age",
  "max_confidence_ppm",
  "confidence_multiple_ppm",
  "drift_ppm",
  "allow_issuer_powers",
];

type DecimalsOf = (mint: Address) => Promise<number>;

function amountOf(table: Table, decimals: number): bigint {
  const text = table.text("amount").replaceAll("_", "");
  if (text.includes(",")) {
    throw table.fault(
      "amount",
      "has a comma; write a point before the decimals, and no separators",
    );
  }
  try {
    return parseAmount(text, decimals);
  } catch (error) {
    throw table.fault("amount", explainError(error));
  }
}

async function assetOf(table: Table, decimalsOf: DecimalsOf): Promise<OpeningAsset> {
  const mint = table.address("mint");
  return {
    symbol: table.text("symbol"),
    mint,
    feedId: table.text("feed_id"),
    priceAccount: table.address("price_account"),
    priceSettings: {
      maxAge: table.integer("max_age"),
      maxConfidencePpm: table.integer("max_confidence_ppm"),
      confidenceMultiplePpm: table.integer("confidence_multiple_ppm"),
      driftPpm: table.integer("drift_ppm"),
    },
    allowIssuerPowers: table.flag("allow_issuer_powers"),
    amount: amountOf(table, await decimalsOf(mint)),
  };
}

/** The pool that a file describes. `decimalsOf` turns its whole tokens into atoms. */
export async function readPoolFile(path: string, decimalsOf: DecimalsOf): Promise<NewPool> {
  let document: unknown;
  try {
    document = parse(readText(path).replace(BARE_AMOUNT, '$1"$2"'), { integersAsBigInt: true });
  } catch (error) {
    throw new Error(`${path}: ${explainError(error)}`, { cause: error });
  }
  const pool = new Table(document, `${path}: `, POOL_KEYS);
  const entries = pool.value("assets");
  if (!Array.isArray(entries)) throw pool.fault("assets", "must be a list of [[assets]] tables");
  const tables = entries.map(
    (entry, i) => new Table(entry, `${path}: asset ${i + 1}: `, ASSET_KEYS),
  );
  return {
    index: pool.integer("index", 0xffff, 0n),
    timelock: pool.integer("timelock"),
    settings: {
      feePpm: pool.integer("fee_ppm"),
      managerSharePpm: pool.integer("manager_share_ppm", U32_MAX, 0n),
      depth: pool.integer("depth", 0xff, 1n),
      inputSlippage: pool.flag("input_slippage"),
    },
    assets: await Promise.all(tables.map((table) => assetOf(table, decimalsOf))),
  };
}
