import { type Address, getBase58Decoder, type Signature } from "@solana/kit";
import type { IdentifierString } from "@wallet-standard/base";
import {
  confirmSent,
  explainError,
  prepareQuote,
  type Quote,
  type Receipt,
  Refusal,
  SendError,
  sendSigned,
} from "@uamm/sdk";
import type { Chain } from "../chain/context";
import { queries } from "../chain/queries";
import { nextChange } from "../lib/store";
import { sign, signAndSend, signsAlone } from "../wallet/signing";
import { type Connection, isDeclined } from "../wallet/wallets";
import { feeOptions } from "./priority";
import { asking, isUnsettled, MAY_HAVE_SENT, type Progress, progress } from "./progress";
import { type Circumstances, sentence, wordingOf } from "./wording";

/** What a form wants done. */
export interface Order {
  quote: Quote;
  summary: string;
  /** What really moved, in words. */
  describe: (receipt: Receipt) => string | undefined;
  onConfirmed: () => void;
}

export function explain(error: unknown, circumstances?: Circumstances): string {
  const refusal = error instanceof SendError ? error.refusal : error;
  if (!(refusal instanceof Refusal)) return sentence(explainError(error));
  const { title, advice } = wordingOf(refusal, circumstances);
  return `${title}. ${advice}`;
}

/** Waits for one transaction, and tells its signature first. Calling it again signs nothing new. */
type Landing = (onSignature: (signature: Signature) => void) => Promise<Receipt>;

/** Reports what becomes of a signed transaction. */
async function land(order: Order, landing: Landing): Promise<void> {
  const text = order.summary;
  try {
    const receipt = await landing((signature) =>
      progress.set({ stage: "pending", text, signature }),
    );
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
    const checkAgain = stage === "unknown" ? () => void land(order, landing) : undefined;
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
  const { client, config } = chain;
  let step: Progress = { stage: "preparing", text: order.summary };
  // A wallet's window can close without an answer, so the user may dismiss a step. A warning that
  // this leaves still belongs to the step, and gives way to the wallet's answer.
  const isDismissed = (): boolean =>
    ![step, step.ifCancelled ?? step].some((own) => own === progress.get());
  try {
    progress.set(step);
    const owner = signer.account.address as Address;
    const options = { ...feeOptions(config), notePrices: true };
    const prepared = await prepareQuote(client, order.quote, owner, options);
    if (isDismissed()) return;
    step = { ...asking(signer, order.summary), networkFee: prepared.networkFee };
    progress.set(step);
    if (signsAlone(signer)) {
      const transaction = await sign(signer, prepared.transaction, cluster);
      // Only the app sends this one, so after a dismissal it goes nowhere.
      if (isDismissed()) return;
      const signed = { ...prepared, transaction };
      await land(order, (onSignature) => sendSigned(client, signed, { onSignature }));
    } else {
      const bytes = await signAndSend(signer, prepared.transaction, cluster);
      const signature = getBase58Decoder().decode(bytes) as Signature;
      // This one has gone out, dismissed or not. It is shown once any later one has settled.
      while (isDismissed() && isUnsettled(progress.get())) await nextChange(progress);
      await land(order, (onSignature) => {
        onSignature(signature);
        return confirmSent(client, prepared, signature);
      });
    }
  } catch (error) {
    if (isDismissed()) return;
    const isAsking = step.stage === "signing";
    const doubt = isAsking && !signsAlone(signer) ? ` ${MAY_HAVE_SENT}` : "";
    progress.set(
      isAsking && isDeclined(error)
        ? { stage: "declined", text: order.summary }
        : { stage: "failed", text: explain(error) + doubt },
    );
  }
}
