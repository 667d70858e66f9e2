import { createSavedStore, createStore } from "../lib/store";
import { signsAlone } from "../wallet/signing";
import type { Connection } from "../wallet/wallets";

export type Stage =
  "preparing" | "signing" | "pending" | "unknown" | "confirmed" | "declined" | "expired" | "failed";

/** Where the latest transaction stands. */
export interface Progress {
  stage: Stage;
  /** What it does, or did, or why it did not. */
  text: string;
  /** Takes the place of its stage's usual advice. */
  advice?: string;
  signature?: string;
  /** In lamports, once the transaction is built and until it is signed. */
  networkFee?: bigint;
  /** Looks for the same signed transaction again, which cannot make it land twice. */
  checkAgain?: () => void;
  /** What Cancel leaves on show, where it cannot stop the wallet from sending. */
  ifCancelled?: Progress;
}

export const MAY_HAVE_SENT =
  "This wallet sends by itself, so look at its activity before you try again.";
const RELOADED = "The page was reloaded meanwhile. Look up the signature before you send another.";

/** Whether a transaction could still land, in which case no other is started. */
export function isUnsettled(current: Progress | undefined): boolean {
  return (
    current !== undefined && ["preparing", "signing", "pending", "unknown"].includes(current.stage)
  );
}

/** The step in which a wallet's prompt is open. */
export function asking(signer: Connection, text: string): Progress {
  const step: Progress = { stage: "signing", text };
  if (signsAlone(signer)) return step;
  return { ...step, ifCancelled: { stage: "unknown", text, advice: MAY_HAVE_SENT } };
}

/** The warning that a reload must leave, where a transaction may have gone out. */
function afterReload(current: Progress | undefined): Progress | undefined {
  if (current?.stage !== "pending" && current?.stage !== "unknown") return current?.ifCancelled;
  const { text, signature, advice = RELOADED } = current;
  return { stage: "unknown", text, signature, advice };
}

function readWarning(text: string): Progress | undefined {
  try {
    return afterReload(JSON.parse(text) as Progress);
  } catch {
    return undefined;
  }
}

const warning = createSavedStore("unsettled", "sessionStorage");

export const progress = createStore(readWarning(warning.get()));

progress.subscribe(() => warning.set(JSON.stringify(afterReload(progress.get())) ?? ""));

// Leaving would stop the page from following a transaction that can still land.
addEventListener("beforeunload", (event) => {
  if (progress.get()?.stage === "pending") event.preventDefault();
});
