// Sends one signed transaction until it lands or expires. It never signs a second.

import {
  assertIsFullySignedTransaction,
  assertIsTransactionWithinSizeLimit,
  getBase58Decoder,
  getBase64EncodedWireTransaction,
  getSignatureFromTransaction,
  isSolanaError,
  isTransactionModifyingSigner,
  isTransactionPartialSigner,
  signTransactionWithSigners,
  SOLANA_ERROR__JSON_RPC__SERVER_ERROR_TRANSACTION_HISTORY_NOT_AVAILABLE as NO_HISTORY,
  type Instruction,
  type ReadonlyUint8Array,
  type Signature,
  type TransactionError,
  type TransactionSigner,
} from "@solana/kit";

import { parseEvents, parseRefusal, type PoolEvent } from "../logs.js";
import { max, U64_MAX } from "../math/integers.js";
import type { Quote } from "../quote/index.js";
import { CONFIRMED, noteLanding, sleep, type Client } from "./client.js";
import { answerOf, describeFailure, explainError, SendError, type Sent } from "./errors.js";
import { blockhashOf, boundLifetime, checkSigned, usesNonce } from "./lifetime.js";
import { fetchLogs } from "./transactions.js";
import {
  prepareInstructions,
  prepareQuote,
  type Prepared,
  type PrepareOptions,
} from "./prepare.js";

const POLL_MS = 500;
const RESEND_MS = 2_000;
/** A node can report a status a moment before it serves the transaction. */
const LOG_ATTEMPTS = 4;
/**
 * A node remembers each status for 300 final blocks, and a transaction can land up to 150 before
 * its blockhash expires, or `WALLET_LEAD` more before the bound that is kept for a wallet's. So for
 * this many blocks more, a node that has no status never had one.
 */
const STATUS_CACHE_MARGIN = 80n;

/** How to wait for a transaction. */
export type SendOptions = {
  /** Told the signature before the transaction first goes out. */
  readonly onSignature?: (signature: Signature) => void;
  /** Told all that `confirmSignature` needs, so that another process can take up the waiting. */
  readonly onSent?: (sent: Sent) => void;
  /**
   * Told why the node will not send the transaction, and null once it does. The waiting goes on,
   * since a node that answers with an error may still have passed the transaction on.
   */
  readonly onRejection?: (reason: string | null) => void;
  /** Stops the waiting. The outcome is then `unknown`, since the transaction can still land. */
  readonly abortSignal?: AbortSignal;
  /** How long to wait before the outcome is `unknown`. It is 150,000 by default. */
  readonly confirmTimeoutMs?: number;
};

/** A transaction that succeeded. */
export type Receipt = {
  readonly signature: Signature;
  readonly slot: bigint;
  /** What the program did, or null where the node did not give the whole log. */
  readonly events: readonly PoolEvent[] | null;
};

type Landed = { slot: bigint; err: TransactionError | null };

async function poll(
  { rpc }: Client,
  { signature, blockhash, lastValidBlockHeight }: Sent,
  abortSignal: AbortSignal,
): Promise<Landed | "pending" | "expired"> {
  // The height comes first, so that no status read after it can miss a block that counts.
  const { blockHeight, absoluteSlot } = await rpc.getEpochInfo(CONFIRMED).send({ abortSignal });
  // A wallet can put a newer blockhash in what it signs, so the height alone proves nothing.
  const validity = rpc.isBlockhashValid(blockhash, CONFIRMED);
  const dead = blockHeight > lastValidBlockHeight && (await validity.send({ abortSignal }));
  const isPast = dead && !dead.value;
  // One whose life has no known end may have landed before the recent statuses, which span a minute.
  const searchTransactionHistory = isPast || lastValidBlockHeight >= U64_MAX;
  const search = rpc.getSignatureStatuses([signature], { searchTransactionHistory });
  const { context, value } = await search.send({ abortSignal }).catch(async (error: unknown) => {
    if (!isSolanaError(error, NO_HISTORY)) throw error;
    const recent = await rpc.getSignatureStatuses([signature]).send({ abortSignal });
    const since = blockHeight - lastValidBlockHeight + max(recent.context.slot - absoluteSlot, 0n);
    if (!recent.value[0] && since > STATUS_CACHE_MARGIN) throw error;
    return recent;
  });
  const [status] = value;
  if (status) return status.confirmationStatus === "processed" ? "pending" : status;
  // Behind a load balancer, the status can come from a node that lags the others.
  return isPast && context.slot >= max(absoluteSlot, dead.context.slot) ? "expired" : "pending";
}

async function receiptOf(client: Client, sent: Sent, { slot, err }: Landed): Promise<Receipt> {
  const { signature } = sent;
  noteLanding(client, slot);
  let logs: readonly string[] | null = null;
  for (let attempt = 0; !logs && attempt < LOG_ATTEMPTS; attempt++) {
    await sleep(attempt * POLL_MS);
    logs = await fetchLogs(client, signature).catch(() => null);
  }
  if (err) {
    const refusal = parseRefusal(logs ?? [], client.programAddress);
    const message = `The transaction failed. ${refusal?.message ?? describeFailure(err, logs ?? [])}`;
    throw new SendError(message, "failed", sent, {
      refusal,
      cause: err,
    });
  }
  const parsed = logs && parseEvents(logs, client.programAddress);
  return { signature, slot, events: parsed && !parsed.truncated ? parsed.events : null };
}

async function settle(
  client: Client,
  sent: Sent,
  { abortSignal, confirmTimeoutMs = 150_000, onSent, onRejection }: SendOptions,
  send?: (abortSignal: AbortSignal) => Promise<unknown>,
): Promise<Receipt> {
  const { signature } = sent;
  const timeout = AbortSignal.timeout(confirmTimeoutMs);
  const stop = abortSignal ? AbortSignal.any([abortSignal, timeout]) : timeout;
  let [cause, nextSend]: [unknown, number] = [undefined, 0];
  // A request that fails proves nothing: its reply may be all that was lost.
  const note = (error: unknown): "pending" => {
    if (!stop.aborted) cause = error;
    return "pending";
  };
  let [rejection, wasTaken]: [string | null, boolean] = [null, false];
  const noteRejection = (reason: string | null): void => {
    if (reason !== rejection) onRejection?.(reason);
    rejection = reason;
  };
  const failure = (message: string, outcome: "expired" | "unknown"): SendError =>
    new SendError(rejection ? `${message}. ${rejection}` : message, outcome, sent, { cause });
  onSent?.(sent);
  while (!timeout.aborted && !stop.aborted) {
    if (send && Date.now() >= nextSend) {
      await send(stop).then(
        () => {
          wasTaken = true;
          noteRejection(null);
        },
        (error: unknown) => {
          note(error);
          if (!wasTaken && answerOf(error)) noteRejection(explainError(error));
        },
      );
      nextSend = Date.now() + RESEND_MS;
    }
    const state = await poll(client, sent, stop).catch(note);
    if (state === "expired") {
      const message = "The transaction expired and can never land, so it is safe to try again";
      throw failure(message, "expired");
    }
    if (state !== "pending") return receiptOf(client, sent, state);
    await sleep(POLL_MS, stop).catch(note);
  }
  throw failure(
    `It is not known whether ${signature} landed; check before trying again`,
    "unknown",
  );
}

/** Sends a signed transaction until it is confirmed. Any other end throws a `SendError`. */
export async function sendSigned(
  client: Client,
  { transaction, lastValidBlockHeight }: Prepared,
  options: SendOptions = {},
): Promise<Receipt> {
  assertIsFullySignedTransaction(transaction);
  assertIsTransactionWithinSizeLimit(transaction);
  options.abortSignal?.throwIfAborted();
  const signature = getSignatureFromTransaction(transaction);
  const wire = getBase64EncodedWireTransaction(transaction);
  options.onSignature?.(signature);
  if (await usesNonce(transaction)) lastValidBlockHeight = U64_MAX;
  const sent = { signature, blockhash: blockhashOf(transaction), lastValidBlockHeight };
  // It was simulated when it was prepared, and a node's own check would refuse each repeat.
  const config = { encoding: "base64", skipPreflight: true, maxRetries: 0n } as const;
  return settle(client, sent, options, (abortSignal) =>
    client.rpc.sendTransaction(wire, config).send({ abortSignal }),
  );
}

/** Waits again for a transaction whose outcome was `unknown`. */
export function confirmSignature(
  client: Client,
  sent: Sent,
  options: SendOptions = {},
): Promise<Receipt> {
  return settle(client, sent, options);
}

/** Waits for a prepared transaction that a wallet has signed and sent in one step. */
export async function confirmSent(
  client: Client,
  prepared: Prepared,
  given: Signature | ReadonlyUint8Array,
  options: SendOptions = {},
): Promise<Receipt> {
  const signature =
    typeof given === "string" ? given : (getBase58Decoder().decode(given) as Signature);
  options.onSignature?.(signature);
  // The wallet may have renewed the blockhash unseen.
  const lifetime = await boundLifetime(client, prepared.transaction, options.abortSignal);
  return settle(client, { signature, ...lifetime }, options);
}

async function signAndSend(
  client: Client,
  prepared: Prepared,
  signer: TransactionSigner,
  options: SendOptions,
): Promise<Receipt> {
  const { abortSignal } = options;
  if (!isTransactionModifyingSigner(signer) && !isTransactionPartialSigner(signer)) {
    const [signature] = await signer.signAndSendTransactions([prepared.transaction], {
      abortSignal,
    });
    if (!signature) throw new Error("The wallet gave no signature; see whether it sent anything");
    return confirmSent(client, prepared, signature, options);
  }
  const transaction = await signTransactionWithSigners([signer], prepared.transaction, {
    abortSignal,
  });
  return sendSigned(client, await checkSigned(client, prepared, transaction), options);
}

/** Prepares, signs and sends a quote. The signer is a keypair's or a wallet's. */
export async function executeQuote(
  client: Client,
  quote: Quote,
  signer: TransactionSigner,
  options: PrepareOptions & SendOptions = {},
): Promise<Receipt> {
  const prepared = await prepareQuote(client, quote, signer.address, options);
  return signAndSend(client, prepared, signer, options);
}

/** Prepares, signs and sends instructions that need one signer, such as a manager's. */
export async function executeInstructions(
  client: Client,
  instructions: readonly Instruction[],
  signer: TransactionSigner,
  options: PrepareOptions & SendOptions = {},
): Promise<Receipt> {
  const prepared = await prepareInstructions(client, instructions, signer.address, options);
  return signAndSend(client, prepared, signer, options);
}
