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
  type AddressesByLookupTableAddress,
  type Blockhash,
  type Instruction,
  type Transaction,
  type TransactionMessage,
  type TransactionMessageWithFeePayer,
} from "@solana/kit";

import { ZERO_ADDRESS } from "../addresses.js";
import { parseRefusal } from "../logs.js";
import { priceNote } from "../price-note.js";
import type { Quote } from "../quote/index.js";
import type { SolOptions } from "./balances.js";
import { CONFIRMED, readOptions, sleep, type Client } from "./client.js";
import { NOT_DEPLOYED, SimulationError } from "./errors.js";
import { fetchLookupTables } from "./lookup-table.js";
import { fetchPriorityFee, networkFee, writtenBy, type FeeOptions } from "./priority-fee.js";
import { fetchQuoteInstructions } from "./wallet-setup.js";

const MAX_COMPUTE_UNITS = 1_400_000;
/** A price or a reserve can move before a transaction lands, and take it down a longer path. */
const COMPUTE_MARGIN = 1.25;
/** The search for a mixed deposit's shares can take twice the steps at the next price. */
const SEARCH_MARGIN = 2;
/** Enough for the program to log a refusal, which costs more than a whole swap. */
const SPARE_COMPUTE_UNITS = 20_000;

/** The node puts its newest blockhash in a simulation. */
const NO_LIFETIME = { blockhash: ZERO_ADDRESS as string as Blockhash, lastValidBlockHeight: 0n };

/** How to build a transaction. */
export type PrepareOptions = SolOptions &
  FeeOptions & {
    /** Notes the prices of a deposit or a withdrawal in a memo, from which a position is valued. */
    readonly notePrices?: boolean;
    /** Tables to use beside the pool's own, where the transaction would not fit without. */
    readonly lookupTables?: readonly Address[];
  };

/** A transaction, and the last block in which it can land. */
export type Prepared = { readonly transaction: Transaction; readonly lastValidBlockHeight: bigint };

/** A transaction that is ready to sign, with its fee in lamports. Rent is not a fee. */
export type PreparedWithFee = Prepared & { readonly networkFee: bigint };

type Message = Extract<TransactionMessage, { version: 0 }> & TransactionMessageWithFeePayer;

/** Instructions, a memo that may be left out, and the margin on their compute units. */
type Work = {
  readonly instructions: readonly Instruction[];
  readonly note: readonly Instruction[];
  readonly margin: number;
};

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

/** A program runs only from the slot after its deployment, so a simulation waits this long for it. */
const DEPLOYMENT_PAUSES_MS = [250, 500, 1_000, 2_000];

/** The compute units that a message uses, or the reason why it fails. */
async function simulate(client: Client, message: Message, attempt: number = 0): Promise<number> {
  const wire = getBase64EncodedWireTransaction(compileTransaction(message));
  const config = {
    ...readOptions(client),
    encoding: "base64",
    replaceRecentBlockhash: true,
  } as const;
  const { err, logs, unitsConsumed } = (await client.rpc.simulateTransaction(wire, config).send())
    .value;
  const pause = DEPLOYMENT_PAUSES_MS[attempt];
  if (pause && logs?.includes(NOT_DEPLOYED)) {
    await sleep(pause);
    return simulate(client, message, attempt + 1);
  }
  if (err) {
    throw parseRefusal(logs ?? [], client.programAddress) ?? new SimulationError(err, logs ?? []);
  }
  return Number(unitsConsumed ?? MAX_COMPUTE_UNITS);
}

/**
 * The message with the highest compute limit, and a price of zero where it has room for one. Lookup
 * tables come in where they are needed. Then the note goes, and then a fee that was not asked for.
 */
async function fit(
  client: Client,
  { instructions, note }: Work,
  payer: Address,
  { priorityFeeMicroLamports, lookupTables = [] }: PrepareOptions,
): Promise<{ message: Message; canPay: boolean }> {
  const draft = (extra: readonly Instruction[], canPay: boolean): Message =>
    pipe(
      createTransactionMessage({ version: 0 }),
      (m) => setTransactionMessageFeePayer(payer, m),
      (m) => setTransactionMessageLifetimeUsingBlockhash(NO_LIFETIME, m),
      (m) => setTransactionMessageComputeUnitLimit(MAX_COMPUTE_UNITS, m),
      (m) => setTransactionMessageComputeUnitPrice(canPay ? 0n : undefined, m),
      (m) => appendTransactionMessageInstructions([...instructions, ...extra], m),
    );
  const whole = draft(note, true);
  if (isTransactionMessageWithinSizeLimit(whole)) return { message: whole, canPay: true };
  const withoutTables = (error: unknown): AddressesByLookupTableAddress => {
    // Nobody is kept from their tokens for the sake of a note.
    if (isTransactionMessageWithinSizeLimit(draft([], true))) return {};
    throw error;
  };
  const tables =
    lookupTables.length > 0
      ? await fetchLookupTables(client, lookupTables).catch(withoutTables)
      : {};
  const choices = [
    [note, true],
    [[], true],
    [[], Boolean(priorityFeeMicroLamports)],
  ] as const;
  for (const [extra, canPay] of choices) {
    const message = compressTransactionMessageUsingAddressLookupTables(
      draft(extra, canPay),
      tables,
    ) as Message;
    if (isTransactionMessageWithinSizeLimit(message)) return { message, canPay };
  }
  throw new Error(
    "The transaction is too large without a live lookup table of the pool's accounts; " +
      "anyone can make one with createLookupTable",
  );
}

async function prepare(
  client: Client,
  work: Work,
  payer: Address,
  options: PrepareOptions,
): Promise<PreparedWithFee> {
  const { message, canPay } = await fit(client, work, payer, options);
  // The priority fee is still zero here: on the highest limit it could be more than the payer has.
  const [used, wanted] = await Promise.all([
    simulate(client, message),
    fetchPriorityFee(client, writtenBy(work.instructions), options),
  ]);
  const units = Math.ceil(used * work.margin) + SPARE_COMPUTE_UNITS;
  const budgeted = (limit: number, price: bigint): Message =>
    pipe(setTransactionMessageComputeUnitLimit(limit, message), (m) =>
      setTransactionMessageComputeUnitPrice(price || undefined, m),
    );

  let price = canPay ? wanted : 0n;
  // An estimate must not fail a transaction that the payer could afford without it.
  if (price > 0n && options.priorityFeeMicroLamports === undefined) {
    await simulate(client, budgeted(Math.min(units, MAX_COMPUTE_UNITS), price)).catch((error) => {
      if (!(error instanceof SimulationError)) throw error;
      price = 0n;
    });
  }

  // The blockhash comes last, to leave the signer as much of its life as possible.
  const { value: lifetime } = await client.rpc.getLatestBlockhash(CONFIRMED).send();
  const limit = Math.min(units + earlierUses(lifetime.blockhash), MAX_COMPUTE_UNITS);
  const transaction = compileTransaction(
    setTransactionMessageLifetimeUsingBlockhash(lifetime, budgeted(limit, price)),
  );
  return {
    transaction,
    lastValidBlockHeight: lifetime.lastValidBlockHeight,
    networkFee: networkFee(Object.keys(transaction.signatures).length, limit, price),
  };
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
): Promise<PreparedWithFee> {
  return prepare(client, { instructions, note: [], margin: COMPUTE_MARGIN }, payer, options);
}

/** The unsigned, simulated transaction with which `owner` carries out a quote and pays its fee. */
export async function prepareQuote(
  client: Client,
  quote: Quote,
  owner: Address,
  options: PrepareOptions = {},
): Promise<PreparedWithFee> {
  const signer = createNoopSigner(owner);
  const instructions = await fetchQuoteInstructions(client, quote, signer, options);
  const { lookupTable } = quote.pool;
  const lookupTables = [...(options.lookupTables ?? []), ...(lookupTable ? [lookupTable] : [])];
  const margin = quote.kind === "addLiquidity" ? SEARCH_MARGIN : COMPUTE_MARGIN;
  const prices = options.notePrices && "prices" in quote && quote.prices;
  const note = prices ? [priceNote({ ...quote, prices })] : [];
  return prepare(client, { instructions, note, margin }, owner, { ...options, lookupTables });
}
