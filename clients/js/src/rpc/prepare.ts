// Builds whole transactions, and simulates them before anyone signs.

import {
  appendTransactionMessageInstructions,
  compileTransaction,
  compressTransactionMessageUsingAddressLookupTables,
  createNoopSigner,
  createTransactionMessage,
  getBase64EncodedWireTransaction,
  isTransactionMessageWithinSizeLimit,
  pipe,
  setTransactionMessageComputeUnitLimit,
  setTransactionMessageComputeUnitPrice,
  setTransactionMessageFeePayer,
  setTransactionMessageLifetimeUsingBlockhash,
  type Address,
  type Instruction,
  type Transaction,
} from "@solana/kit";

import { parseRefusal } from "../logs.js";
import type { Quote } from "../quote/index.js";
import type { SolOptions } from "./accounts.js";
import { CONFIRMED, readOptions, type Client } from "./client.js";
import { SimulationError } from "./errors.js";
import { fetchLookupTables } from "./lookup-table.js";
import { fetchQuoteInstructions } from "./wallet-setup.js";

const MAX_COMPUTE_UNITS = 1_400_000;
/** A price or a reserve can move before a transaction lands, and take it down a longer path. */
const COMPUTE_MARGIN = 1.25;
/** The search for a mixed deposit's shares can take twice the steps at the next price. */
const SEARCH_MARGIN = 2;
/** Enough for the program to log a refusal, which costs more than a whole swap. */
const SPARE_COMPUTE_UNITS = 20_000;

/** How to build a transaction. */
export type PrepareOptions = SolOptions & {
  /** The priority fee for each compute unit, in millionths of a lamport. */
  readonly priorityFeeMicroLamports?: bigint;
  /** Tables to use beside the pool's own, where the transaction would not fit without. */
  readonly lookupTables?: readonly Address[];
};

/** A transaction, and the last block in which it can land. */
export type Prepared = { readonly transaction: Transaction; readonly lastValidBlockHeight: bigint };

let lastBlockhash = { blockhash: "", uses: 0 };

/**
 * How often a blockhash was used just before. Added to the compute limit, it keeps two equal
 * orders from becoming one transaction, of which the second would seem to land and do nothing.
 */
function earlierUses(blockhash: string): number {
  const uses = lastBlockhash.blockhash === blockhash ? lastBlockhash.uses + 1 : 0;
  lastBlockhash = { blockhash, uses };
  return uses;
}

async function prepare(
  client: Client,
  instructions: readonly Instruction[],
  payer: Address,
  { priorityFeeMicroLamports, lookupTables = [] }: PrepareOptions,
  margin: number,
): Promise<Prepared> {
  const { value: lifetime } = await client.rpc.getLatestBlockhash(CONFIRMED).send();
  let message = pipe(
    createTransactionMessage({ version: 0 }),
    (m) => setTransactionMessageFeePayer(payer, m),
    (m) => setTransactionMessageLifetimeUsingBlockhash(lifetime, m),
    (m) => setTransactionMessageComputeUnitLimit(MAX_COMPUTE_UNITS, m),
    (m) => setTransactionMessageComputeUnitPrice(priorityFeeMicroLamports && 0n, m),
    (m) => appendTransactionMessageInstructions(instructions, m),
  );
  const fits = (): boolean => isTransactionMessageWithinSizeLimit(message);
  if (!fits() && lookupTables.length > 0) {
    const tables = await fetchLookupTables(client, lookupTables);
    message = compressTransactionMessageUsingAddressLookupTables(message, tables) as typeof message;
  }
  if (!fits()) {
    throw new Error(
      "The transaction is too large without a live lookup table of the pool's accounts; " +
        "anyone can make one with createLookupTable",
    );
  }

  // The priority fee is still zero here: on the highest limit it could be more than the payer has.
  const wire = getBase64EncodedWireTransaction(compileTransaction(message));
  const config = {
    ...readOptions(client),
    encoding: "base64",
    replaceRecentBlockhash: true,
  } as const;
  const { err, logs, unitsConsumed } = (await client.rpc.simulateTransaction(wire, config).send())
    .value;
  if (err) {
    throw parseRefusal(logs ?? [], client.programAddress) ?? new SimulationError(err, logs ?? []);
  }
  const used = Number(unitsConsumed ?? MAX_COMPUTE_UNITS);
  const wanted = Math.ceil(used * margin) + SPARE_COMPUTE_UNITS;
  const limit = Math.min(wanted + earlierUses(lifetime.blockhash), MAX_COMPUTE_UNITS);
  const transaction = pipe(
    setTransactionMessageComputeUnitLimit(limit, message),
    (m) => setTransactionMessageComputeUnitPrice(priorityFeeMicroLamports, m),
    compileTransaction,
  );
  return { transaction, lastValidBlockHeight: lifetime.lastValidBlockHeight };
}

/**
 * An unsigned transaction of any instructions, with its compute budget set from a simulation. It
 * throws a `Refusal` or a `SimulationError` where that fails.
 */
export function prepareInstructions(
  client: Client,
  instructions: readonly Instruction[],
  payer: Address,
  options: PrepareOptions = {},
): Promise<Prepared> {
  return prepare(client, instructions, payer, options, COMPUTE_MARGIN);
}

/** The unsigned, simulated transaction with which `owner` carries out a quote and pays its fee. */
export async function prepareQuote(
  client: Client,
  quote: Quote,
  owner: Address,
  options: PrepareOptions = {},
): Promise<Prepared> {
  const signer = createNoopSigner(owner);
  const instructions = await fetchQuoteInstructions(client, quote, signer, options);
  const { lookupTable } = quote.pool;
  const lookupTables = [...(options.lookupTables ?? []), ...(lookupTable ? [lookupTable] : [])];
  const margin = quote.kind === "addLiquidity" ? SEARCH_MARGIN : COMPUTE_MARGIN;
  return prepare(client, instructions, owner, { ...options, lookupTables }, margin);
}
