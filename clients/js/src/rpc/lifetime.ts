// How long a transaction can land once a wallet has had it. A blockhash lasts 150 blocks, about
// 30 s, which a person can easily take to sign. Only blocks decide here, and never seconds.

import {
  getCompiledTransactionMessageDecoder,
  getSignatureFromTransaction,
  getTransactionLifetimeConstraintFromCompiledTransactionMessage,
  type Blockhash,
  type Transaction,
} from "@solana/kit";

import { U64_MAX } from "../math/integers.js";
import { CONFIRMED, type Client } from "./client.js";
import { SendError, type Sent } from "./errors.js";
import type { Prepared } from "./prepare.js";

/** A wallet's own node can be this many blocks ahead of the client's: 13 s at 200 ms each. */
const WALLET_LEAD = 64n;
/** A signed transaction is not held back for longer, since its life is running out. */
const CHECK_MS = 2_000;

export function blockhashOf({ messageBytes }: Transaction): Blockhash {
  return getCompiledTransactionMessageDecoder().decode(messageBytes).lifetimeToken as Blockhash;
}

/** A wallet can put a transaction on a durable nonce, whose life no height of the chain ends. */
export async function usesNonce({ messageBytes }: Transaction): Promise<boolean> {
  const message = getCompiledTransactionMessageDecoder().decode(messageBytes);
  return "nonce" in (await getTransactionLifetimeConstraintFromCompiledTransactionMessage(message));
}

/**
 * The end of the life of any blockhash that a wallet has chosen by now. Where the node names none,
 * the transaction is never called expired.
 */
export function boundLifetime(
  { rpc }: Client,
  transaction: Transaction,
  abortSignal?: AbortSignal,
): Promise<Omit<Sent, "signature">> {
  return rpc
    .getLatestBlockhash(CONFIRMED)
    .send({ abortSignal })
    .then(({ value }) => ({
      ...value,
      lastValidBlockHeight: value.lastValidBlockHeight + WALLET_LEAD,
    }))
    .catch(() => ({ blockhash: blockhashOf(transaction), lastValidBlockHeight: U64_MAX }));
}

/**
 * What a wallet has just signed, for `sendSigned`, with the life of any newer blockhash that the
 * wallet put in. One that was signed too late throws a `SendError` whose outcome is `expired`. So
 * call this only before the transaction is first sent.
 */
export async function checkSigned(
  client: Client,
  prepared: Prepared,
  transaction: Transaction,
): Promise<Prepared> {
  const [blockhash, abortSignal] = [blockhashOf(transaction), AbortSignal.timeout(CHECK_MS)];
  if (blockhash !== blockhashOf(prepared.transaction)) {
    const { lastValidBlockHeight } = await boundLifetime(client, transaction, abortSignal);
    return { transaction, lastValidBlockHeight };
  }
  const { lastValidBlockHeight } = prepared;
  const asking = client.rpc.getBlockHeight(CONFIRMED).send({ abortSignal });
  if ((await asking.catch(() => 0n)) <= lastValidBlockHeight) {
    return { transaction, lastValidBlockHeight };
  }
  const signature = getSignatureFromTransaction(transaction);
  throw new SendError(
    "The transaction expired before it was signed, so nothing was sent; try again, and sign within about 30 s",
    "expired",
    { signature, blockhash, lastValidBlockHeight },
  );
}
