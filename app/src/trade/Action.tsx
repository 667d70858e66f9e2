import { type Address, createNoopSigner, type TransactionSigner } from "@solana/kit";
import type { ReactElement, ReactNode } from "react";
import { type Chain, useChain } from "../chain/context";
import { useNetwork } from "../chain/queries";
import { useStore } from "../lib/store";
import { choosingWallet, connection } from "../wallet/wallets";
import { isUnsettled, progress } from "./progress";
import { type Order, send } from "./sending";
import { explain } from "./wording";

/** One transaction, or several, of which each waits for the one before. */
type Work<O = Order> = O extends unknown ? Omit<O, "summary" | "onConfirmed"> : never;
type Build = (signer: TransactionSigner, chain: Chain) => Work | Promise<Work | Work[]>;

interface Props {
  /** What the transaction does, as a sentence. */
  summary: string;
  /** Builds it for the wallet, which signs later. Without it the button does nothing. */
  build: Build | undefined;
  onConfirmed?: () => void;
  primary?: boolean;
  children: ReactNode;
}

/** A button that sends a transaction, once a wallet is connected and no other is on its way. */
export function Action({ summary, build, onConfirmed, primary, children }: Props): ReactElement {
  const chain = useChain();
  const network = useNetwork();
  const signer = useStore(connection);
  const isBlocked = isUnsettled(useStore(progress)) || !build;
  const act = async (): Promise<void> => {
    if (!signer) return choosingWallet.set(true);
    if (isBlocked) return;
    try {
      const steps = [
        await build(createNoopSigner(signer.account.address as Address), chain),
      ].flat();
      let landed = 0;
      for (const [index, step] of steps.entries()) {
        const count = steps.length > 1 ? ` Step ${index + 1} of ${steps.length}.` : "";
        const order = { ...step, summary: summary + count, onConfirmed: () => landed++ };
        if (landed === index) await send(chain, signer, network?.chain, order);
      }
      if (landed === steps.length) onConfirmed?.();
    } catch (error) {
      if (!isUnsettled(progress.get())) progress.set({ stage: "failed", text: explain(error) });
    }
  };
  return (
    <button
      type="button"
      className={primary ? "button primary" : "button"}
      aria-disabled={isBlocked}
      onClick={(event) => event.detail > 1 || void act()}
    >
      {children}
    </button>
  );
}
