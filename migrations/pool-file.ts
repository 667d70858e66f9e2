// Reads the TOML file that describes a pool, as the `uamm` command does. docs/pools.md gives the
// format, and tests/clients/cases/pool_files.json holds both readers to it.

import type { Address } from "@solana/kit";
import { explainError, parseAmount, type NewPool, type OpeningAsset } from "@uamm/sdk";
import { parse } from "smol-toml";

import { isTable, Table } from "./table";
import { readText } from "./text-file";

const PPM = 1_000_000;
const U32_MAX = 0xffff_ffff;
const [FEWEST_ASSETS, MOST_ASSETS] = [2, 8];
const DEPTHS = [1, 100] as const;

/** A bare number is read from the file's own digits, which a float could not all hold. */
const BARE_AMOUNT =
  /((?:^|[{,])[ \t]*(["']?)amount\2[ \t]*=[ \t]*)(\d(?:[\d_.]|,\d)*)(?=[ \t]*(?:[#,}]|$))/gm;

const POOL_KEYS = [
  "index",
  "timelock",
  "fee_ppm",
  "manager_share_ppm",
  "depth",
  "input_slippage",
  "fixed_targets",
  "guard",
  "assets",
];
/** The policy is for the simulator. */
const GUARD_KEYS = ["keeper", "depth", "life", "policy"];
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
  "ceiling_ppm",
  "allow_issuer_powers",
];

type DecimalsOf = (mint: Address) => Promise<number>;
type Described = Omit<OpeningAsset, "amount">;

function amountOf(table: Table, decimals: number): bigint {
  const text = table.text("amount").replaceAll("_", "");
  if (text.includes(",")) {
    throw table.fault(
      "amount",
      "has a comma; write a point before the decimals, and no separators",
    );
  }
  let amount: bigint;
  try {
    amount = parseAmount(text, decimals);
  } catch (error) {
    throw table.fault("amount", explainError(error));
  }
  if (amount > 0n) return amount;
  throw table.fault("amount", "is zero; the first deposit needs some of every token");
}

function assetOf(table: Table, earlier: readonly Described[]): Described {
  const [symbol, mint] = [table.text("symbol"), table.address("mint")];
  if (!/^[!-~]{1,12}$/.test(symbol)) {
    throw table.fault("symbol", "must be 1 to 12 printable ASCII characters, with no space");
  }
  for (const other of earlier) {
    if (other.symbol.toUpperCase() === symbol.toUpperCase()) {
      throw table.fault("symbol", `is taken: two assets are named ${symbol}`);
    }
    if (other.mint === mint) throw table.fault("mint", `is ${other.symbol}'s too`);
  }
  const feedId = /^(?:0x)?([\da-fA-F]{64})$/.exec(table.text("feed_id"))?.[1]?.toLowerCase();
  if (!feedId) throw table.fault("feed_id", "must be 64 hexadecimal digits");
  const ceilingPpm = table.integer("ceiling_ppm", [0, U32_MAX], 0n);
  if (ceilingPpm > 0 && ceilingPpm < PPM) {
    throw table.fault("ceiling_ppm", `must be at least ${PPM}, which is the target, or 0 for none`);
  }
  return {
    ...{ symbol, mint, feedId, ceilingPpm },
    priceAccount: table.address("price_account"),
    priceSettings: {
      maxAge: table.integer("max_age", [1, 3_600]),
      maxConfidencePpm: table.integer("max_confidence_ppm", [1, 100_000]),
      confidenceMultiplePpm: table.integer("confidence_multiple_ppm", [0, 10 * PPM]),
      driftPpm: table.integer("drift_ppm", [0, 10_000]),
    },
    allowIssuerPowers: table.flag("allow_issuer_powers"),
  };
}

function guardOf(table: Table): NewPool["guard"] {
  if (!isTable(table.value("policy", {}))) throw table.fault("policy", "must be a table of keys");
  return {
    keeper: table.has("keeper") ? table.address("keeper") : null,
    depth: table.integer("depth", DEPTHS),
    life: table.integer("life", [1, 60]),
  };
}

function readDocument(path: string): unknown {
  try {
    // Text that is copied from a page often has no-break spaces, which TOML refuses.
    const text = readText(path).replaceAll("\u00a0", " ");
    return parse(text.replace(BARE_AMOUNT, '$1"$3"'), { integersAsBigInt: true });
  } catch (error) {
    throw new Error(`${path}: ${explainError(error)}`, { cause: error });
  }
}

/** The pool that a file describes. `decimalsOf` turns its whole tokens into atoms. */
export async function readPoolFile(path: string, decimalsOf: DecimalsOf): Promise<NewPool> {
  const pool = new Table(readDocument(path), `${path}: `, POOL_KEYS);
  const entries = pool.value("assets");
  if (!Array.isArray(entries) || entries.length < FEWEST_ASSETS || entries.length > MOST_ASSETS) {
    throw pool.fault("assets", `must be ${FEWEST_ASSETS} to ${MOST_ASSETS} [[assets]] tables`);
  }
  const guard = pool.has("guard") && new Table(pool.value("guard"), `${path}: guard: `, GUARD_KEYS);
  const terms = {
    index: pool.integer("index", [0, 0xffff], 0n),
    timelock: pool.integer("timelock", [0, 30 * 86_400]),
    settings: {
      feePpm: pool.integer("fee_ppm", [0, 50_000]),
      managerSharePpm: pool.integer("manager_share_ppm", [0, 250_000], 0n),
      depth: pool.integer("depth", DEPTHS, 1n),
      inputSlippage: pool.flag("input_slippage"),
    },
    fixedTargets: pool.flag("fixed_targets"),
    guard: guard ? guardOf(guard) : undefined,
  };
  const assets: OpeningAsset[] = [];
  for (const [index, entry] of entries.entries()) {
    const table = new Table(entry, `${path}: asset ${index + 1}: `, ASSET_KEYS);
    const asset = assetOf(table, assets);
    assets.push({ ...asset, amount: amountOf(table, await decimalsOf(asset.mint)) });
  }
  return { ...terms, assets };
}
