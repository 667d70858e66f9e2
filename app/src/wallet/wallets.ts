import {
  SolanaSignAndSendTransaction,
  type SolanaSignAndSendTransactionFeature,
  SolanaSignTransaction,
  type SolanaSignTransactionFeature,
} from "@solana/wallet-standard-features";
import { getWallets } from "@wallet-standard/app";
import type { Wallet, WalletAccount, WalletWithFeatures } from "@wallet-standard/base";
import {
  StandardConnect,
  type StandardConnectFeature,
  StandardDisconnect,
  type StandardDisconnectFeature,
  StandardEvents,
  type StandardEventsFeature,
} from "@wallet-standard/features";
import { createSavedStore, createStore } from "../lib/store";

/** The local network's name in the Wallet Standard. */
export const LOCAL_CHAIN = "solana:localnet";

type Signing = SolanaSignTransactionFeature & SolanaSignAndSendTransactionFeature;

/** A wallet that can connect, and sign in at least one way. */
export type UsableWallet = WalletWithFeatures<
  StandardConnectFeature & Partial<Signing & StandardEventsFeature & StandardDisconnectFeature>
>;

export interface Connection {
  wallet: UsableWallet;
  account: WalletAccount;
}

export const wallets = createStore<readonly UsableWallet[]>([]);
export const connection = createStore<Connection | undefined>(undefined);
/** Whether the list of wallets is on show. */
export const choosingWallet = createStore(false);

const lastWallet = createSavedStore("wallet");
let stopListening: (() => void) | undefined;

/** One of a wallet's ways to sign, where it takes the versioned transactions that the SDK builds. */
export function signingFeature<Name extends keyof Signing>(
  wallet: Wallet,
  name: Name,
): Signing[Name] | undefined {
  const feature = (wallet.features as Partial<Signing>)[name];
  return feature?.supportedTransactionVersions.includes(0) ? feature : undefined;
}

function isUsable(wallet: Wallet): wallet is UsableWallet {
  const signing =
    signingFeature(wallet, SolanaSignTransaction) ??
    signingFeature(wallet, SolanaSignAndSendTransaction);
  return StandardConnect in wallet.features && signing !== undefined;
}

/** A wallet of several chains lists all of its accounts together. */
function solanaAccount(accounts: readonly WalletAccount[]): WalletAccount | undefined {
  return accounts.find((account) => account.chains.some((chain) => chain.startsWith("solana:")));
}

/** Keeps `wallets` current, and reconnects to the last one used if it needs no prompt. */
export function watchWallets(): void {
  const registry = getWallets();
  const refresh = (): void => {
    const known = wallets.get();
    const usable = registry.get().filter(isUsable);
    wallets.set(usable);
    const last = usable.find(
      (wallet) => wallet.name === lastWallet.get() && !known.includes(wallet),
    );
    // A wallet that has forgotten the site refuses, and the user connects by hand.
    if (last && !connection.get()) connect(last, { silent: true }).catch(() => undefined);
  };
  registry.on("register", refresh);
  registry.on("unregister", refresh);
  refresh();
}

export async function connect(wallet: UsableWallet, options?: { silent: boolean }): Promise<void> {
  const { accounts } = await wallet.features[StandardConnect].connect(options);
  const account = solanaAccount(accounts);
  if (!account) throw new Error("It shared no Solana account.");
  stopListening?.();
  stopListening = wallet.features[StandardEvents]?.on("change", (change) => {
    if (!change.accounts) return;
    const next = solanaAccount(change.accounts);
    connection.set(next && { wallet, account: next });
  });
  lastWallet.set(wallet.name);
  connection.set({ wallet, account });
}

export function disconnect(): void {
  const wallet = connection.get()?.wallet;
  stopListening?.();
  lastWallet.set("");
  connection.set(undefined);
  // The app has let go of the account, whether or not the wallet tidies up.
  wallet?.features[StandardDisconnect]?.disconnect().catch(() => undefined);
}

/** The usual code of a refusal in a browser's wallet, and the Mobile Wallet Adapter's two. */
const DECLINED_CODES: readonly unknown[] = [4001, -1, -3];

/** The Wallet Standard has no error for a refusal, so this goes by the usual codes and words. */
export function isDeclined(error: unknown): boolean {
  const { code, message, cause } = Object(error) as Partial<Error & { code: unknown }>;
  // The browser's refusal is not the wallet's.
  if (code === "ERROR_LOOPBACK_ACCESS_BLOCKED") return false;
  if (DECLINED_CODES.includes(code)) return true;
  if (cause instanceof Error && cause.message === message) return isDeclined(cause);
  return /reject|declin|denied|cancel/i.test(String(message));
}
