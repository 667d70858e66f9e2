import { type Quote, rentOf } from "@uamm/sdk";
import { type MouseEvent, type ReactElement, type ReactNode, useState } from "react";
import type { Attempt } from "../chain/attempt";
import { useChain } from "../chain/context";
import type { Market, Token } from "../chain/market";
import { useBalances, useNetwork } from "../chain/queries";
import { useStore } from "../lib/store";
import { UnknownTokens } from "../pool/TokenParts";
import { Dialog } from "../ui/Dialog";
import { Notice } from "../ui/Notice";
import { wrongNetwork } from "../wallet/signing";
import { choosingWallet, connection } from "../wallet/wallets";
import { FaucetButton } from "./FaucetButton";
import type { Loss } from "./loss";
import { useNetworkFee } from "./NetworkCosts";
import { type Obstacle, poolObstacle, type Spending, walletObstacle } from "./obstacle";
import { OtherAccounts } from "./OtherAccounts";
import { isUnsettled, progress } from "./progress";
import { send } from "./sending";
import { WideLimit } from "./SlippageLimit";

/** A quoted order, with what the form must check before sending it. */
export interface Offer {
  quote: Quote;
  summary: string;
  spending: Spending;
  /** Why it needs a second yes, if it does. */
  loss: Loss | undefined;
}

interface Props {
  market: Market;
  /** The tokens whose mints and feeds the user is trusting. */
  involved: readonly Token[];
  verb: string;
  offer: Offer | undefined;
  outcome: Attempt<unknown>;
  /** Whether a field holds something that is not an amount. */
  mistyped: boolean;
  /** The lines of the quote. */
  preview: ReactNode;
  /** Another way, offered where the pool refuses this one. */
  alternative?: ReactNode;
  children: ReactNode;
}

/** The second click of a double click is never a second decision. */
function ignoreRepeat(event: MouseEvent): void {
  if (event.detail > 1) event.preventDefault();
}

/** What swaps, deposits and withdrawals share: the checks, the button and the second confirmation. */
export function TradeForm({
  market,
  involved,
  verb,
  offer,
  outcome,
  mistyped,
  preview,
  alternative,
  children,
}: Props): ReactElement {
  const chain = useChain();
  const network = useNetwork();
  const signer = useStore(connection);
  const balances = useBalances(market.pool);
  const busy = isUnsettled(useStore(progress));
  const [confirming, setConfirming] = useState(false);
  const fee = useNetworkFee(offer?.quote);
  const rent = offer && balances && rentOf(offer.quote, balances.rents);

  const findObstacle = (): Obstacle | undefined => {
    if (busy) return { title: "Transaction in progress…" };
    if (mistyped) return { title: "Check the amount" };
    const fromPool = poolObstacle(market, outcome);
    if (fromPool || !signer) return fromPool;
    const advice = network && wrongNetwork(signer, network.chain);
    if (advice) return { title: "This wallet is on another network", advice };
    if (!offer) return { title: "Enter an amount" };
    return walletObstacle(market, balances, offer.spending, rent && { ...rent, fee });
  };
  const obstacle = findObstacle();
  const isCostly = offer?.loss !== undefined;
  const go = (): void => {
    if (!signer || !offer || obstacle) return;
    void send(chain, signer, network?.chain, { ...offer, rent: rent?.paid });
  };
  const submit = (): void => {
    if (!signer) choosingWallet.set(true);
    else if (isCostly && !obstacle) setConfirming(true);
    else go();
  };
  const facts = preview && <dl className="facts">{preview}</dl>;

  return (
    <>
      <form
        className="stack"
        onSubmit={(event) => {
          event.preventDefault();
          submit();
        }}
      >
        {children}
        <UnknownTokens tokens={involved} pool={market.pool.address} />
        <OtherAccounts market={market} involved={involved} />
        {obstacle?.advice && (
          <Notice tone="warn" title={obstacle.title}>
            <p>{obstacle.advice}</p>
            {outcome.refusal && alternative}
          </Notice>
        )}
        {offer && <WideLimit />}
        {facts}
        {/* Not `disabled`, which would drop the keyboard's focus whenever the state changes. */}
        <button
          className={`button large ${signer && isCostly ? "danger" : "primary"}`}
          aria-disabled={signer && obstacle !== undefined}
          onClick={ignoreRepeat}
        >
          {signer ? (obstacle?.title ?? verb) : "Connect wallet"}
        </button>
      </form>
      <FaucetButton market={market} />
      {confirming && (
        <Dialog title="Accept a large loss?" onClose={() => setConfirming(false)}>
          {(close) => (
            <form
              className="stack"
              onSubmit={(event) => {
                event.preventDefault();
                close();
                go();
              }}
            >
              {offer?.loss && (
                <Notice tone="bad" title={offer.loss.title}>
                  {offer.summary} {offer.loss.advice}
                </Notice>
              )}
              {facts}
              <button
                className="button large danger"
                aria-disabled={obstacle !== undefined}
                onClick={ignoreRepeat}
              >
                {obstacle?.title ?? `${verb} anyway`}
              </button>
              <button type="button" className="button large" onClick={close}>
                Go back
              </button>
            </form>
          )}
        </Dialog>
      )}
    </>
  );
}
