import type { GetGenesisHashApi, GetVersionApi, Rpc } from "@solana/kit";
import type { IdentifierString } from "@wallet-standard/base";
import { LOCAL_CHAIN } from "../wallet/wallets";

/** The cluster behind an RPC address. */
export interface Network {
  genesisHash: string;
  name: string;
  /** Its name in the Wallet Standard, where it has one. */
  chain: IdentifierString | undefined;
  /** What ends a link to Solana Explorer, where that can show the cluster. */
  explorerQuery: string | undefined;
}

type Naming = Omit<Network, "genesisHash">;

const LOCAL: Naming = { name: "Local network", chain: LOCAL_CHAIN, explorerQuery: undefined };
const OTHER: Naming = { name: "Custom network", chain: undefined, explorerQuery: undefined };
const BY_GENESIS_HASH: Partial<Record<string, Naming>> = {
  "5eykt4UsFv8P8NJdTREpY1vzqKqZKvdpKuc147dw2N9d": {
    name: "Mainnet",
    chain: "solana:mainnet",
    explorerQuery: "",
  },
  EtWTRABZaYq6iMfeYKouRu166VU2xqa1wcaWoxPkrZBG: {
    name: "Devnet",
    chain: "solana:devnet",
    explorerQuery: "?cluster=devnet",
  },
  "4uhcVJyU9pJkvQyS88uRDiswHXSCkY3zQawwpjk2NsNY": {
    name: "Testnet",
    chain: "solana:testnet",
    explorerQuery: "?cluster=testnet",
  },
};

/** Loopback alone does not make a network local, as it may be a tunnel to a real cluster. */
export async function identifyNetwork(
  rpc: Rpc<GetGenesisHashApi & GetVersionApi>,
  rpcUrl: string,
): Promise<Network> {
  const isLoopback = ["127.0.0.1", "localhost", "[::1]"].includes(new URL(rpcUrl).hostname);
  const isLocal = isLoopback && "surfnet-version" in (await rpc.getVersion().send());
  const genesisHash = await rpc.getGenesisHash().send();
  return { genesisHash, ...(isLocal ? LOCAL : (BY_GENESIS_HASH[genesisHash] ?? OTHER)) };
}
