import { type Address, getTransactionCodec } from "@solana/kit";
import type { IdentifierString } from "@wallet-standard/base";
import {
  explainError,
  type Prepared,
  prepareQuote,
  type Quote,
  type Receipt,
  Refusal,
  SendError,
  sendSigned,
} from "@uamm/sdk";
import type { Chain } from "../chain/context";
import { queries } from "../chain/queries";
import { createStore } from "../lib/store";
import { type Connection, isDeclined, sign } from "../wallet/wallets";
import { sentence, wordingOf } from "./wording";

export type Stage =
  "preparing" | "signing" | "pending" | "unknown" | "confirmed" | "declined" | "expired" | "failed";

/** Where the latest transaction stands. */
export interface Progress {
  stage: Stage;
  /** What it does, or did, or why it did not. */
  text: string;
  signature?: string;
  /** Looks for the same signed transaction again, which cannot make it land twice. */
  checkAgain?: () => void;
}

/** What a form wants done. */
export interface Order {
  quote: Quote;
  summary: string;
  /** What really moved, in words. */
  describe: (receipt: Receipt) => string | undefined;
  onConfirmed: () => void;
}

export const progress = createStore<Progress | undefined>(undefined);

/** Whether a transaction could still land, in which case no other is started. */
export function isUnsettled(current: Progress | undefined): boolean {
  return (
    current !== undefined && ["preparing", "signing", "pending", "unknown"].includes(current.stage)
  );
}

function explain(error: unknown): string {
  const refusal = error instanceof SendError ? error.refusal : error;
  if (!(refusal instanceof Refusal)) return sentence(explainError(error));
  const { title, advice } = wordingOf(refusal);
  return `${title}. ${advice}`;
}

/** Sends a signed transaction, as often as it takes, and reports what became of it. */
async function land(chain: Chain, order: Order, signed: Prepared): Promise<void> {
  const text = order.summary;
  try {
    const receipt = await sendSigned(chain.client, signed, {
      onSignature: (signature) => progress.set({ stage: "pending", text, signature }),
    });
    progress.set({
      stage: "confirmed",
      text: order.describe(receipt) ?? text,
      signature: receipt.signature,
    });
    order.onConfirmed();
  } catch (error) {
    const signature = progress.get()?.signature;
    // With no signature on show, the transaction never went out.
    const stage = error instanceof SendError ? error.outcome : signature ? "unknown" : "failed";
    const checkAgain = stage === "unknown" ? () => void land(chain, order, signed) : undefined;
    progress.set({
      stage,
      text: stage === "failed" ? explain(error) : text,
      signature,
      checkAgain,
    });
  } finally {
    void queries.invalidateQueries();
  }
}

/** Builds, signs and sends an order, and reports each step in `progress`. */
export async function send(
  chain: Chain,
  signer: Connection,
  cluster: IdentifierString | undefined,
  order: Order,
): Promise<void> {
  // The store changes at once, so a second click is turned away before React has rendered again.
  if (isUnsettled(progress.get())) return;
  const codec = getTransactionCodec();
  let step: Progress = { stage: "preparing", text: order.summary };
  // A wallet's window can close without an answer, so the user may dismiss a step. Only the app
  // sends, so a signature that arrives after that goes nowhere.
  const isDismissed = (): boolean => progress.get() !== step;
  try {
    progress.set(step);
    const owner = signer.account.address as Address;
    const priorityFeeMicroLamports = BigInt(chain.config.priorityFeeMicroLamports) || undefined;
    const prepared = await prepareQuote(chain.client, order.quote, owner, {
      priorityFeeMicroLamports,
    });
    if (isDismissed()) return;
    step = { ...step, stage: "signing" };
    progress.set(step);
    const signed = await sign(signer, new Uint8Array(codec.encode(prepared.transaction)), cluster);
    if (!isDismissed())
      await land(chain, order, { ...prepared, transaction: codec.decode(signed) });
  } catch (error) {
    if (isDismissed()) return;
    const declined = step.stage === "signing" && isDeclined(error);
    progress.set(
      declined ? { ...step, stage: "declined" } : { stage: "failed", text: explain(error) },
    );
  }
}

// Leaving would lose the signature of a transaction that can still land.
addEventListener("beforeunload", (event) => {
  if (progress.get()?.stage === "pending") event.preventDefault();
});
