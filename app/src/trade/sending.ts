import { type Address, type Instruction } from "@solana/kit";
import type { IdentifierString } from "@wallet-standard/base";
import {
  checkSigned,
  confirmSent,
  prepareInstructions,
  prepareQuote,
  type Quote,
  SendError,
  sendSigned,
} from "@uamm/sdk";
import type { Chain } from "../chain/context";
import { tokensOf } from "../chain/market";
import { networkOf } from "../chain/queries";
import type { Unit } from "../lib/format";
import { here } from "../lib/place";
import { nextChange } from "../lib/store";
import { MaybeSentError, sign, signAndSend, signsAlone } from "../wallet/signing";
import { type Connection, isDeclined } from "../wallet/wallets";
import { follow } from "./following";
import { newOutstanding } from "./outstanding";
import { feeOptions } from "./priority";
import { asking, isUnsettled, type Progress, progress, SIGNED_LATE } from "./progress";
import { explain } from "./wording";

/** What a form wants done. A quote's form has its amounts emptied once it has landed. */
export type Order = ({ quote: Quote } | { instructions: readonly Instruction[] }) & {
  summary: string;
  /** In lamports, for the accounts that it opens. */
  rent?: bigint | undefined;
  onConfirmed?: () => void;
};

function unitsOf({ pool }: Quote): Unit[] {
  return tokensOf(pool).map(({ symbol, decimals }) => ({ symbol, decimals }));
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
  const text = order.summary;
  const quoted = "quote" in order && { units: unitsOf(order.quote), form: here() };
  let step: Progress = { stage: "preparing", text };
  // A wallet's window can close without an answer, so the user may dismiss a step, and so does a
  // transaction from another tab. A warning that this leaves gives way to the wallet's answer.
  const isDismissed = (): boolean =>
    ![step, step.ifCancelled ?? step].some((own) => own === progress.get());
  let landing: Promise<boolean>;
  try {
    progress.set(step);
    const { genesisHash } = await networkOf(chain);
    const owner = signer.account.address as Address;
    const options = { ...feeOptions(config), notePrices: true };
    const prepared = await ("quote" in order
      ? prepareQuote(client, order.quote, owner, options)
      : prepareInstructions(client, order.instructions, owner, options));
    if (isDismissed()) return;
    const record = newOutstanding({ genesisHash, text, ...quoted });
    step = { ...asking(signer, record), networkFee: prepared.networkFee, rent: order.rent };
    progress.set(step);
    if (signsAlone(signer)) {
      const transaction = await sign(signer, prepared.transaction, cluster);
      const signed = await checkSigned(client, prepared, transaction);
      // Only the app sends this one, so after a dismissal it goes nowhere.
      if (isDismissed()) return;
      landing = follow(chain, record, (waiting) => sendSigned(client, signed, waiting));
    } else {
      const signature = await signAndSend(signer, prepared.transaction, cluster);
      // This one has gone out, dismissed or not. It is shown once any later one has settled.
      while (isDismissed() && isUnsettled(progress.get())) await nextChange(progress);
      landing = follow(chain, record, (waiting) =>
        confirmSent(client, prepared, signature, waiting),
      );
    }
  } catch (error) {
    if (isDismissed()) return;
    if (error instanceof SendError)
      return progress.set({ stage: "expired", text, advice: SIGNED_LATE });
    if (error instanceof MaybeSentError && step.ifCancelled)
      return progress.set({ ...step.ifCancelled, rejection: error.message });
    return progress.set(
      step.stage === "signing" && isDeclined(error)
        ? { stage: "declined", text }
        : { stage: "failed", text: explain(error) },
    );
  }
  if (await landing) order.onConfirmed?.();
}
