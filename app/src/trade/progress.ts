import { createStore } from "../lib/store";
import { signsAlone } from "../wallet/signing";
import type { Connection } from "../wallet/wallets";
import { type Outstanding, outstanding } from "./outstanding";

const AWAITED = ["pending", "rejected"] as const;
const UNSETTLED = ["preparing", "signing", ...AWAITED, "unknown"] as const;

export type Stage = (typeof UNSETTLED)[number] | "confirmed" | "declined" | "expired" | "failed";

/** Where the latest transaction stands. */
export interface Progress {
  stage: Stage;
  /** What it does, or did, or why it did not. */
  text: string;
  /** Takes the place of its stage's usual advice. */
  advice?: string;
  signature?: string | undefined;
  /** Why the RPC would not send it, or the error of a wallet that sends by itself. */
  rejection?: string | undefined;
  /** In lamports, once the transaction is built and until it is signed. */
  networkFee?: bigint;
  rent?: bigint | undefined;
  /** Asks again what a confirmed transaction moved. */
  checkAgain?: () => void;
  /** What Cancel leaves on show, where it cannot stop the wallet from sending. */
  ifCancelled?: Progress;
  /** Is there for as long as the transaction could land without this tab. */
  record?: Outstanding;
}

const MAY_HAVE_SENT = "This wallet sends by itself, so look at its activity before you try again.";

export const SIGNED_LATE =
  "It was approved too late, so nothing was sent. Try again, and approve it within about 30 s.";

export const progress = createStore<Progress | undefined>(undefined);

/** Whether a transaction could still land, in which case no other is started. */
export function isUnsettled(current: Progress | undefined): boolean {
  return UNSETTLED.some((stage) => stage === current?.stage);
}

/** Whether a transaction has been signed, and its outcome is due soon. */
export function isAwaited(current: Progress | undefined): boolean {
  return AWAITED.some((stage) => stage === current?.stage);
}

/** The warning for a wallet that sends by itself, and has not said whether it did. */
export function unanswered(record: Outstanding): Progress {
  return { stage: "unknown", text: record.text, advice: MAY_HAVE_SENT, record };
}

/** The step in which a wallet's prompt is open. */
export function asking(signer: Connection, record: Outstanding): Progress {
  const step: Progress = { stage: "signing", text: record.text };
  return signsAlone(signer) ? step : { ...step, record, ifCancelled: unanswered(record) };
}

let shown: Outstanding | undefined;

/** Shows what another tab, or this one before a reload, has already saved. */
export function showSaved(step: Progress | undefined): void {
  shown = step?.record;
  progress.set(step);
}

progress.subscribe(() => {
  const last = shown;
  shown = progress.get()?.record;
  if (shown && shown !== last) outstanding.save(shown);
  else if (last && !shown) outstanding.forget(last);
});

// Leaving would stop the page from sending a transaction again, where the first try was lost.
addEventListener("beforeunload", (event) => {
  if (progress.get()?.stage === "pending") event.preventDefault();
});
