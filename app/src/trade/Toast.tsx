import { type ReactElement, useEffect, useRef } from "react";
import { useNetwork } from "../chain/queries";
import { exactTokens, sentence, SOL } from "../lib/format";
import { useStore } from "../lib/store";
import { AddressText } from "../ui/AddressText";
import { IconButton } from "../ui/Icon";
import { Notice, type Tone } from "../ui/Notice";
import { isAwaited, progress, type Stage } from "./progress";

const STAGES: Record<Stage, { tone: Tone; title: string; advice?: string }> = {
  preparing: { tone: "busy", title: "Preparing the transaction" },
  signing: {
    tone: "busy",
    title: "Approve it in your wallet",
    advice: "It expires in about 30 s.",
  },
  pending: { tone: "busy", title: "Pending: waiting for the network" },
  rejected: {
    tone: "warn",
    title: "The RPC refuses to send it",
    advice: "It could still land until it expires, within about 30 s. Then try another RPC.",
  },
  confirmed: { tone: "good", title: "Confirmed" },
  declined: {
    tone: "warn",
    title: "Declined in your wallet",
    advice: "Nothing was sent. Try again when you are ready.",
  },
  expired: {
    tone: "warn",
    title: "Expired before it landed",
    advice: "Nothing moved, and it can no longer land. It is safe to try again.",
  },
  failed: { tone: "bad", title: "Failed" },
  unknown: {
    tone: "warn",
    title: "Not known whether it landed",
    advice:
      "The RPC does not say. This page keeps asking. Look up the signature before you send another.",
  },
};

/** How long a success is shown. Any other end stays until it is dismissed. */
const CONFIRMED_MS = 8_000;

/** A signature, with a link to the explorer where the network has one. */
export function SignatureText({ signature }: { signature: string }): ReactElement {
  const query = useNetwork()?.explorerQuery;
  const link =
    query === undefined ? undefined : `https://explorer.solana.com/tx/${signature}${query}`;
  return <AddressText what="signature" text={signature} link={link} />;
}

/** The latest transaction. It stays through a change of page. */
export function Toast(): ReactElement {
  const current = useStore(progress);
  const stage = current && STAGES[current.stage];
  const advice = current?.advice ?? stage?.advice;
  const box = useRef<HTMLElement>(null);
  useEffect(() => {
    if (current?.stage !== "confirmed" || current.checkAgain) return undefined;
    // It waits for someone who is reading it, or copying its signature.
    const timer = setInterval(() => {
      const held = matchMedia("(hover: hover)").matches ? ":hover, :focus-within" : ":focus-within";
      if (!document.hidden && !box.current?.matches(held)) progress.set(undefined);
    }, CONFIRMED_MS);
    return () => clearInterval(timer);
  }, [current]);
  return (
    <div className="toast-place">
      <section ref={box} className="toast" aria-label="Transaction" aria-live="polite">
        {current && stage && (
          <Notice
            tone={stage.tone}
            title={stage.title}
            action={
              !isAwaited(current) && (
                <IconButton
                  className="inline"
                  icon="close"
                  label={stage.tone === "busy" ? "Cancel" : "Dismiss"}
                  onClick={() => progress.set(current.ifCancelled)}
                />
              )
            }
          >
            <p>{current.text}</p>
            {current.rejection && <p>{sentence(current.rejection)}</p>}
            {advice && <p>{advice}</p>}
            {current.networkFee !== undefined && (
              <p>Network fee: {exactTokens(current.networkFee, SOL)}</p>
            )}
            {current.rent ? <p>Rent of new accounts: {exactTokens(current.rent, SOL)}</p> : null}
            {current.stage === "failed" && current.signature && (
              <p>Only the network’s fee was paid.</p>
            )}
            {current.signature && (
              <p>
                Signature <SignatureText signature={current.signature} />
              </p>
            )}
            {current.checkAgain && (
              <button type="button" className="button" onClick={current.checkAgain}>
                Check again
              </button>
            )}
          </Notice>
        )}
      </section>
    </div>
  );
}
