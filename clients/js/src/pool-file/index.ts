// Reads the TOML file that describes a pool, as the `uamm` command does. docs/pools.md gives the
// format, and tests/clients/cases/pool_files.json holds both readers to it. This is an entry of
// its own, so that a page which reads no such file loads no TOML parser.

import type { Address } from "@solana/kit";
import { parse, TomlError } from "smol-toml";

import { parseAmount } from "../amount.js";
import type { NewPool, OpeningAsset } from "../rpc/draft-pool.js";
import { explainError } from "../rpc/errors.js";
import { plain } from "../text.js";
import {
  address,
  COMMA,
  flag,
  integer,
  isTable,
  optional,
  ppm,
  Problem,
  readTable,
  text,
} from "./table.js";

const PPM = 1_000_000;
const U32_MAX = 0xffff_ffff;
const [FEWEST_ASSETS, MOST_ASSETS] = [2, 8];
const DAY = 86_400;

/** A bare number is read from the file's own digits, which a float could not all hold. */
const BARE_AMOUNT =
  /((?:^|[{,])[ \t]*(["']?)amount\2[ \t]*=[ \t]*)(\d(?:[\d_.]|,\d)*)(?=[ \t]*(?:[#,}]|$))/gm;
const BARE_UNIT = /_ppm["']?\s*=\s*[\d_.+]+\s*(%|bp|ppm)/i;

const POOL_KEYS = {
  index: optional(integer(0, 0xffff), 0),
  timelock: integer(0, 30 * DAY),
  fee_ppm: ppm(0, 50_000),
  manager_share_ppm: optional(ppm(0, 250_000), 0),
  depth: optional(integer(1, 100), 1),
  input_slippage: flag,
  fixed_targets: flag,
  guard: (value: unknown) => value,
  assets: assetTables,
};
const GUARD_KEYS = {
  keeper: optional(address, null),
  depth: integer(1, 100),
  life: integer(1, 60),
  policy: optional(policy, null),
};
const ASSET_KEYS = {
  symbol,
  mint: address,
  feed_id: feedId,
  price_account: address,
  amount: text,
  max_age: integer(1, 3_600),
  max_confidence_ppm: ppm(1, 100_000),
  confidence_multiple_ppm: ppm(0, 10 * PPM),
  drift_ppm: ppm(0, 10_000),
  floor_ppm: optional(ppm(0, PPM - 1), 0),
  ceiling_ppm: optional(ceiling, 0),
  rate_feed_id: optional(feedId, null),
  rate_price_account: optional(address, null),
  rate_max_age: optional(integer(1, 7 * DAY), null),
  allow_issuer_powers: flag,
};
const RATE_KEYS = ["rate_feed_id", "rate_price_account", "rate_max_age"] as const;

type DecimalsOf = (mint: Address) => Promise<number>;
type AssetKeys = ReturnType<typeof readTable<typeof ASSET_KEYS>>;

function assetTables(value: unknown): unknown[] {
  const count = Array.isArray(value) ? value.length : 0;
  if (Array.isArray(value) && count >= FEWEST_ASSETS && count <= MOST_ASSETS) return value;
  throw new Problem(`must be ${FEWEST_ASSETS} to ${MOST_ASSETS} [[assets]] tables`);
}

/** Only the simulator reads its keys. */
function policy(value: unknown): void {
  if (!isTable(value)) throw new Problem("must be a table of keys");
}

function symbol(value: unknown): string {
  if (/^[!-~]{1,12}$/.test(text(value))) return text(value);
  throw new Problem("must be 1 to 12 printable ASCII characters, with no space");
}

function feedId(value: unknown): string {
  const digits = /^(?:0x)?([\da-fA-F]{64})$/.exec(text(value))?.[1];
  if (digits) return digits.toLowerCase();
  throw new Problem("must be 64 hexadecimal digits");
}

function ceiling(value: unknown): number {
  const parts = ppm(0, U32_MAX)(value);
  if (parts === 0 || parts >= PPM) return parts;
  throw new Problem(`must be at least ${PPM}, which is the target, or 0 for none`);
}

function amountOf(given: string, decimals: number, place: string): bigint {
  const fault = (problem: string): Error => new Error(`${place}amount ${problem}`);
  if (given.includes(",")) throw fault(COMMA);
  let amount: bigint;
  try {
    amount = parseAmount(given.replaceAll("_", ""), decimals);
  } catch (error) {
    throw fault(explainError(error));
  }
  if (amount > 0n) return amount;
  throw fault("is zero; the first deposit needs some of every token");
}

/** What is wrong with the asset at `index`, given the others. */
function clashOf(asset: AssetKeys, index: number, all: readonly AssetKeys[]): string | undefined {
  for (const other of all.slice(0, index)) {
    if (other.symbol.toUpperCase() === asset.symbol.toUpperCase()) {
      return `symbol is taken: two assets are named ${asset.symbol}`;
    }
    if (other.mint === asset.mint) return `mint is ${other.symbol}'s too`;
  }
  const absent = RATE_KEYS.filter((key) => asset[key] === null);
  if (absent.length > 0 && absent.length < RATE_KEYS.length) {
    return `a rate needs ${absent.join(" and ")} too`;
  }
  const priced = all.find((other) => other.feed_id === asset.rate_feed_id);
  return priced && `rate_feed_id is ${priced.symbol}'s feed_id; a rate needs a feed of its own`;
}

function assetOf(keys: AssetKeys, amount: bigint): OpeningAsset {
  const { rate_feed_id: feedId, rate_price_account: priceAccount, rate_max_age: maxAge } = keys;
  return {
    symbol: keys.symbol,
    mint: keys.mint,
    feedId: keys.feed_id,
    priceAccount: keys.price_account,
    amount,
    priceSettings: {
      maxAge: keys.max_age,
      maxConfidencePpm: keys.max_confidence_ppm,
      confidenceMultiplePpm: keys.confidence_multiple_ppm,
      driftPpm: keys.drift_ppm,
    },
    floorPpm: keys.floor_ppm,
    ceilingPpm: keys.ceiling_ppm,
    ...(feedId && priceAccount && maxAge ? { rate: { feedId, priceAccount, maxAge } } : {}),
    allowIssuerPowers: keys.allow_issuer_powers,
  };
}

async function assetsOf(
  tables: readonly unknown[],
  path: string,
  decimalsOf: DecimalsOf,
): Promise<OpeningAsset[]> {
  const place = (index: number): string => `${path}: asset ${index + 1}: `;
  const all = tables.map((table, index) => readTable(table, place(index), ASSET_KEYS));
  const count = all.length + all.filter((keys) => keys.rate_feed_id).length;
  if (count > MOST_ASSETS) {
    const rule = `a pool's tokens and their rates number at most ${MOST_ASSETS}`;
    throw new Error(`${path}: ${rule}, and this file has ${count}`);
  }
  const assets = [];
  for (const [index, keys] of all.entries()) {
    const clash = clashOf(keys, index, all);
    if (clash) throw new Error(place(index) + clash);
    assets.push(assetOf(keys, amountOf(keys.amount, await decimalsOf(keys.mint), place(index))));
  }
  return assets;
}

function guardOf(table: unknown, path: string): NewPool["guard"] {
  if (table === undefined) return undefined;
  const { keeper, depth, life } = readTable(table, `${path}: guard: `, GUARD_KEYS);
  return { keeper, depth, life };
}

function readDocument(contents: string, path: string): unknown {
  // Text that is copied from a page often has no-break spaces, which TOML refuses.
  const source = contents.replace(/^\ufeff/, "").replaceAll("\u00a0", " ");
  try {
    return parse(source.replace(BARE_AMOUNT, '$1"$3"'), { integersAsBigInt: true });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const line = source.split("\n")[error.line - 1] ?? "";
    const hint = BARE_UNIT.test(line) ? '; a number with a unit goes in quotes, as in "5bp"' : "";
    // The parser's message and its error show the file's lines, which may be a key's.
    const problem = plain(error.message.split("\n")[0]);
    // eslint-disable-next-line preserve-caught-error
    throw new Error(`${path}: line ${error.line}, column ${error.column}: ${problem}${hint}`);
  }
}

/**
 * The pool that a file's text describes, for `createPool`. `decimalsOf` turns its whole tokens into
 * atoms. Each error starts with `path`.
 */
export async function parsePoolFile(
  contents: string,
  decimalsOf: DecimalsOf,
  path = "The pool file",
): Promise<NewPool> {
  const keys = readTable(readDocument(contents, path), `${path}: `, POOL_KEYS);
  return {
    index: keys.index,
    timelock: keys.timelock,
    settings: {
      feePpm: keys.fee_ppm,
      managerSharePpm: keys.manager_share_ppm,
      depth: keys.depth,
      inputSlippage: keys.input_slippage,
    },
    fixedTargets: keys.fixed_targets,
    guard: guardOf(keys.guard, path),
    assets: await assetsOf(keys.assets, path, decimalsOf),
  };
}
