import {
  isSolanaError,
  SOLANA_ERROR__RPC__TRANSPORT_HTTP_ERROR,
  type Blockhash,
  type Signature,
  type TransactionError,
} from "@solana/kit";

import type { Refusal } from "../refusal.js";
import { redact } from "../secrets.js";
import { plain } from "../text.js";

/** The loader's line for a program that is closed, or was deployed, upgraded or extended in this slot. */
export const NOT_DEPLOYED = "Program is not deployed";

/** Why the runtime failed a transaction, where the program did not refuse it. */
export function describeFailure(error: TransactionError, logs: readonly string[]): string {
  const raw = JSON.stringify(error, (_, v: unknown) => (typeof v === "bigint" ? Number(v) : v));
  const lacksSol =
    /"(AccountNotFound|InsufficientFundsForFee|InsufficientFundsForRent)"/.test(raw) ||
    logs.some((line) => line.startsWith("Transfer: insufficient lamports"));
  if (lacksSol) return "The wallet has too little SOL for the amount, the fee and the rent";
  if (raw.includes("ProgramAccountNotFound")) return "The program is not deployed on this cluster";
  if (logs.includes(NOT_DEPLOYED)) {
    return "The program is closed, or was upgraded a moment ago; check its address and try again";
  }
  const said = logs.findLast((line) => /^Program log: (Error: |AnchorError|CPI Guard)/.test(line));
  return plain(said ? said.replace(/^Program log: (Error: )?/, "") : `The runtime reports ${raw}`);
}

/** A transaction failed in simulation, other than by a `Refusal`. Nothing was sent. */
export class SimulationError extends Error {
  override readonly name = "SimulationError";

  constructor(
    error: TransactionError,
    readonly logs: readonly string[],
  ) {
    super(describeFailure(error, logs), { cause: error });
  }
}

/**
 * What became of a transaction that did not succeed. `failed`: it landed, paid its fee and changed
 * nothing else. `expired`: it can never land. `unknown`: it may have landed, so do not sign another
 * until `confirmSignature` says.
 */
export type SendOutcome = "failed" | "expired" | "unknown";

/** A transaction that has gone out. A `SendError` is one. */
export type Sent = {
  readonly signature: Signature;
  readonly blockhash: Blockhash;
  readonly lastValidBlockHeight: bigint;
};

/** A signed transaction is not known to have succeeded. */
export class SendError extends Error implements Sent {
  override readonly name = "SendError";
  readonly signature: Signature;
  readonly blockhash: Blockhash;
  readonly lastValidBlockHeight: bigint;
  /** The program's reason, where it failed the transaction. */
  readonly refusal: Refusal | null;

  constructor(
    message: string,
    readonly outcome: SendOutcome,
    sent: Sent,
    details: { readonly refusal?: Refusal | null; readonly cause?: unknown } = {},
  ) {
    super(message, { cause: details.cause });
    this.signature = sent.signature;
    this.blockhash = sent.blockhash;
    this.lastValidBlockHeight = sent.lastValidBlockHeight;
    this.refusal = details.refusal ?? null;
  }
}

/** A node's refusal of a request: its HTTP status, if it was one, and its own words. */
export function answerOf(error: unknown): { status?: number; words: string } | null {
  if (isSolanaError(error, SOLANA_ERROR__RPC__TRANSPORT_HTTP_ERROR)) {
    return { status: error.context.statusCode, words: plain(error.context.message) };
  }
  if (!isSolanaError(error) || !("__serverMessage" in error.context)) return null;
  return { words: plain(error.context.__serverMessage) };
}

/** The RPC node will not list a program's accounts. A pool's address still works there. */
export class ListingError extends Error {
  override readonly name = "ListingError";

  constructor(cause: unknown) {
    const { status, words } = answerOf(cause) ?? {};
    const reason = [status && `HTTP ${status}`, words].filter(Boolean).join(": ");
    const advice = "name a pool by its address, or use another node";
    super(redact(`The RPC node will not list pools (${reason}); ${advice}`), { cause });
  }
}

function describe(error: unknown): string {
  const answer = answerOf(error);
  if (answer?.status) {
    const said = answer.words && ` (${answer.words})`;
    return `The RPC node answered HTTP ${answer.status}${said}; try again, or use another node`;
  }
  if (answer) return `The RPC node refused the request: ${answer.words}`;
  if (!(error instanceof Error)) return String(error);
  if (error.name === "TimeoutError") return "The RPC node did not answer in time; try again";
  // Node, Chromium, Firefox and Safari each have their own words for a failed `fetch`.
  if (error instanceof TypeError && /fetch|load failed/i.test(error.message)) {
    return "The RPC node cannot be reached; check its address and your connection";
  }
  return error.message;
}

/**
 * A sentence for a person, from anything that this package or its RPC calls throw. It leaves out a
 * URL's password, path and query, and anything shaped like a secret key.
 */
export function explainError(error: unknown): string {
  // A signature has the shape of a secret key, and is what the reader needs here.
  return error instanceof SendError ? error.message : redact(describe(error));
}
