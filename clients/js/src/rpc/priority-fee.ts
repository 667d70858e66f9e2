// What to pay for a place in a block.

import { isWritableRole, type Address, type Instruction } from "@solana/kit";

import { flowsOf } from "../instruction.js";
import { divideUp, min, PPM } from "../math/integers.js";
import { assetAt } from "../pool.js";
import type { Quote } from "../quote/index.js";
import type { Client } from "./client.js";

const PERCENTILES = { low: 25, normal: 75, high: 95 } as const;
const DEFAULT_CAP_MICRO_LAMPORTS = 1_000_000n;
const LAMPORTS_PER_SIGNATURE = 5_000n;
/** The most that `getRecentPrioritizationFees` takes. */
const MOST_ACCOUNTS = 128;
/** A trade need not wait long for a node that is slow to name a fee. */
const ESTIMATE_TIMEOUT_MS = 5_000;
/** A compute limit with room to wrap SOL and to make an account, and what each token adds. */
const TYPICAL_UNITS = { base: 50_000, perToken: 15_000 };

/** How soon a transaction should land: the 25th, 75th or 95th percentile of recent fees. */
export type Priority = keyof typeof PERCENTILES;

/** How to set a transaction's priority fee. */
export type FeeOptions = {
  /** The fee for each compute unit, in millionths of a lamport. By default it is estimated. */
  readonly priorityFeeMicroLamports?: bigint;
  /** It is `normal` by default. */
  readonly priority?: Priority;
  /** The most that an estimate can be. It is 1,000,000 by default. */
  readonly priorityFeeCapMicroLamports?: bigint;
};

/** The accounts that instructions write, and so compete for. */
export function writtenBy(instructions: readonly Instruction[]): Address[] {
  const accounts = instructions.flatMap((instruction) => instruction.accounts ?? []);
  return accounts.filter(({ role }) => isWritableRole(role)).map(({ address }) => address);
}

/** The fee for each compute unit: the one given, or what it lately took to write `accounts`. */
export async function fetchPriorityFee(
  { rpc }: Client,
  accounts: readonly Address[],
  options: FeeOptions,
): Promise<bigint> {
  const { priority = "normal", priorityFeeCapMicroLamports: cap } = options;
  if (!Object.hasOwn(PERCENTILES, priority)) {
    throw new RangeError(`priority must be "low", "normal" or "high"`);
  }
  for (const name of ["priorityFeeMicroLamports", "priorityFeeCapMicroLamports"] as const) {
    if ((options[name] ?? 0n) < 0n) throw new RangeError(`${name} must not be negative`);
  }
  if (options.priorityFeeMicroLamports !== undefined) {
    return BigInt(options.priorityFeeMicroLamports);
  }
  const fees = await rpc
    .getRecentPrioritizationFees([...new Set(accounts)].slice(0, MOST_ACCOUNTS))
    .send({ abortSignal: AbortSignal.timeout(ESTIMATE_TIMEOUT_MS) })
    .then((slots) => slots.map(({ prioritizationFee }) => prioritizationFee))
    // A transaction can still land with no priority fee.
    .catch(() => []);
  fees.sort((a, b) => Number(a - b));
  const recent = fees[Math.floor((fees.length * PERCENTILES[priority]) / 100)] ?? 0n;
  return min(recent, cap ?? DEFAULT_CAP_MICRO_LAMPORTS);
}

/** What the network charges for a transaction, in lamports. */
export function networkFee(signatures: number, computeLimit: number, price: bigint): bigint {
  return BigInt(signatures) * LAMPORTS_PER_SIGNATURE + divideUp(BigInt(computeLimit) * price, PPM);
}

/** About what a quote's transaction will cost in lamports, rent aside. It needs no wallet. */
export async function estimateNetworkFee(
  client: Client,
  quote: Quote,
  options: FeeOptions = {},
): Promise<bigint> {
  const vaults = flowsOf(quote).map(({ index }) => assetAt(quote.pool.assets, index).vault);
  const price = await fetchPriorityFee(client, [quote.pool.address, ...vaults], options);
  return networkFee(1, TYPICAL_UNITS.base + TYPICAL_UNITS.perToken * vaults.length, price);
}
