import type { Page } from "@playwright/test";
import {
  type Address,
  generateKeyPairSigner,
  getAddressEncoder,
  getSignatureFromTransaction,
  getTransactionCodec,
  partiallySignTransaction,
} from "@solana/kit";

/** A Wallet Standard wallet, injected as an extension would be. Its key stays outside the page. */
export interface InjectedWallet {
  address: Address;
  /** The signature of each transaction that it has signed. */
  signed: string[];
  /** Runs while the wallet's prompt would be open. Throwing declines. */
  onPrompt: () => Promise<void>;
}

export const WALLET_NAME = "Injected wallet";

function register({ name, address, publicKey }) {
  const chains = ["solana:mainnet", "solana:localnet"];
  const accounts = [
    { address, publicKey: new Uint8Array(publicKey), chains, features: ["solana:signTransaction"] },
  ];
  const signOne = async ({ transaction }) => ({
    signedTransaction: new Uint8Array(await window["signOutside"]([...transaction])),
  });
  const listeners = new Set<(change) => void>();
  window["lockWallet"] = () => listeners.forEach((listener) => listener({ accounts: [] }));
  const wallet = {
    version: "1.0.0",
    name,
    icon: `data:image/svg+xml;base64,${btoa('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1 1"><path fill="#6d4bd1" d="M0 0h1v1H0z"/></svg>')}`,
    chains,
    accounts: [],
    features: {
      "standard:connect": { version: "1.0.0", connect: async () => ({ accounts }) },
      "standard:events": {
        version: "1.0.0",
        on(_event, listener) {
          listeners.add(listener);
          return () => listeners.delete(listener);
        },
      },
      "solana:signTransaction": {
        version: "1.0.0",
        supportedTransactionVersions: ["legacy", 0],
        signTransaction: (...inputs) => Promise.all(inputs.map(signOne)),
      },
    },
  };
  addEventListener("wallet-standard:app-ready", (event) => event["detail"].register(wallet));
}

export async function injectWallet(page: Page): Promise<InjectedWallet> {
  const { address, keyPair } = await generateKeyPairSigner();
  const wallet: InjectedWallet = { address, signed: [], onPrompt: async () => {} };
  const codec = getTransactionCodec();
  await page.exposeFunction("signOutside", async (bytes: number[]) => {
    await wallet.onPrompt();
    const signed = await partiallySignTransaction([keyPair], codec.decode(new Uint8Array(bytes)));
    wallet.signed.push(getSignatureFromTransaction(signed));
    return [...codec.encode(signed)];
  });
  await page.addInitScript(register, {
    name: WALLET_NAME,
    address,
    publicKey: [...getAddressEncoder().encode(address)],
  });
  return wallet;
}
