import {
  createKeyPairFromPrivateKeyBytes,
  getAddressEncoder,
  getAddressFromPublicKey,
  getBase64Codec,
  getTransactionCodec,
  partiallySignTransaction,
} from "@solana/kit";
import { SolanaSignTransaction } from "@solana/wallet-standard-features";
import { getWallets } from "@wallet-standard/app";
import { StandardConnect } from "@wallet-standard/features";
import { createSavedStore } from "../lib/store";
import { LOCAL_CHAIN, type UsableWallet } from "./wallets";

const ICON = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32"><path fill="#6d4bd1" d="M0 0h32v32H0z"/><path fill="none" stroke="#fff" stroke-width="2" stroke-linejoin="round" d="M11 8h10m-8 0v6l-5 10h16l-5-10V8m-8 11h10"/></svg>`;

/** The key lies unprotected in the browser's storage, which is fit only for a local network. */
function loadKeyPair(): Promise<CryptoKeyPair> {
  const saved = createSavedStore("testWalletSeed");
  const base64 = getBase64Codec();
  if (!saved.get()) saved.set(base64.decode(crypto.getRandomValues(new Uint8Array(32))));
  return createKeyPairFromPrivateKeyBytes(base64.encode(saved.get()));
}

/** Offers a wallet that signs without asking. Only the local network loads this module. */
export async function registerTestWallet(): Promise<void> {
  const keyPair = await loadKeyPair();
  const address = await getAddressFromPublicKey(keyPair.publicKey);
  const publicKey = new Uint8Array(getAddressEncoder().encode(address));
  const accounts = [
    { address, publicKey, chains: [LOCAL_CHAIN], features: [SolanaSignTransaction] },
  ] as const;
  const codec = getTransactionCodec();
  const signOne = async ({
    transaction,
  }: {
    transaction: Uint8Array;
  }): Promise<{ signedTransaction: Uint8Array }> => {
    const signed = await partiallySignTransaction([keyPair], codec.decode(transaction));
    return { signedTransaction: new Uint8Array(codec.encode(signed)) };
  };

  const wallet: UsableWallet = {
    version: "1.0.0",
    name: "Test wallet",
    icon: `data:image/svg+xml;base64,${btoa(ICON)}`,
    chains: [LOCAL_CHAIN],
    accounts,
    features: {
      [StandardConnect]: { version: "1.0.0", connect: () => Promise.resolve({ accounts }) },
      [SolanaSignTransaction]: {
        version: "1.0.0",
        supportedTransactionVersions: ["legacy", 0],
        signTransaction: (...inputs) => Promise.all(inputs.map(signOne)),
      },
    },
  };
  getWallets().register(wallet);
}
