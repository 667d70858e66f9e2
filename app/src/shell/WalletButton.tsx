import { useMutation, type UseMutationResult } from "@tanstack/react-query";
import type { IdentifierString } from "@wallet-standard/base";
import { type ReactElement, useEffect } from "react";
import { useNetwork } from "../chain/queries";
import { abbreviate, sentence } from "../lib/format";
import { useStore } from "../lib/store";
import { AddressText } from "../ui/AddressText";
import { Dialog } from "../ui/Dialog";
import { Notice } from "../ui/Notice";
import {
  choosingWallet,
  connect,
  connection,
  disconnect,
  isDeclined,
  LOCAL_CHAIN,
  type UsableWallet,
  wallets,
} from "../wallet/wallets";

const MOBILE_WALLET = "Mobile Wallet Adapter";

let ownWallet: Promise<void> | undefined;

/** Loads the wallet that the page itself offers on a network, if there is one. */
async function offerWallet(chain: IdentifierString): Promise<void> {
  if (chain === LOCAL_CHAIN) await (await import("../wallet/test-wallet")).registerTestWallet();
  else if (/android/i.test(navigator.userAgent))
    (await import("../wallet/mobile-wallet")).registerMobileWallet(chain);
}

/** The standard requires a data URI. Anything else would be a request to another host. */
function WalletIcon({
  wallet,
  size,
}: {
  wallet: UsableWallet;
  size: number;
}): ReactElement | false {
  return (
    wallet.icon.trim().startsWith("data:") && (
      <img className="wallet-icon" src={wallet.icon} alt="" width={size} height={size} />
    )
  );
}

interface ListProps {
  connecting: UseMutationResult<void, Error, UsableWallet>;
  close: () => void;
}

function WalletList({ connecting, close }: ListProps): ReactElement {
  const found = useStore(wallets);
  const { mutate, isPending, error, variables } = connecting;
  const choose = (wallet: UsableWallet): void => {
    // That wallet opens windows in the page, which a modal dialog would put out of reach.
    if (wallet.name === MOBILE_WALLET) choosingWallet.set(false);
    mutate(wallet, { onSuccess: close, onError: () => choosingWallet.set(true) });
  };
  if (found.length === 0) {
    return (
      <Notice tone="info" title="No wallet found">
        Install a Solana wallet such as Phantom, Solflare or Backpack, and reload. On a phone, open
        this page in the wallet’s own browser.
      </Notice>
    );
  }
  return (
    <>
      <ul>
        {found.map((wallet, index) => (
          <li key={index}>
            <button
              type="button"
              className="option"
              onClick={(event) => event.detail > 1 || choose(wallet)}
            >
              <WalletIcon wallet={wallet} size={36} />
              <strong>{wallet.name}</strong>
            </button>
          </li>
        ))}
      </ul>
      {isPending && <Notice tone="busy" title={`Approve the connection in ${variables.name}`} />}
      {error && (
        <Notice
          tone="warn"
          title={
            isDeclined(error) ? "Declined in your wallet" : `${variables.name} did not connect`
          }
        >
          {!isDeclined(error) && sentence(error.message)} Choose a wallet to try again.
        </Notice>
      )}
    </>
  );
}

/** Connects a wallet, or shows the one that is connected. */
export function WalletButton(): ReactElement {
  const current = useStore(connection);
  const isOpen = useStore(choosingWallet);
  const chain = useNetwork()?.chain;
  useEffect(() => {
    if (chain) ownWallet ??= offerWallet(chain);
  }, [chain]);
  const connecting = useMutation({
    mutationFn: (wallet: UsableWallet) => connect(wallet),
    networkMode: "always",
  });

  return (
    <>
      <button
        type="button"
        className={current ? "button" : "button primary"}
        aria-haspopup="dialog"
        onClick={() => {
          connecting.reset();
          choosingWallet.set(true);
        }}
      >
        {current && <WalletIcon wallet={current.wallet} size={20} />}
        {current && <span className="visually-hidden">Wallet: </span>}
        {current ? abbreviate(current.account.address) : "Connect wallet"}
      </button>
      {isOpen && (
        <Dialog
          title={current?.wallet.name ?? "Connect a wallet"}
          onClose={() => choosingWallet.set(false)}
        >
          {(close) =>
            current ? (
              <>
                <AddressText full what="wallet’s address" text={current.account.address} />
                <button
                  type="button"
                  className="button large"
                  onClick={() => {
                    close();
                    disconnect();
                  }}
                >
                  Disconnect
                </button>
              </>
            ) : (
              <WalletList connecting={connecting} close={close} />
            )
          }
        </Dialog>
      )}
    </>
  );
}
