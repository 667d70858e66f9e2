import { type Client, createClient } from "@uamm/sdk";
import { createContext, useContext } from "react";
import { chosenRpcUrl, type Config, isRpcUrl } from "./config";

/** The way to the cluster, which is fixed for as long as the page is loaded. */
export interface Chain {
  config: Config;
  /** The user's own choice, or else the site's. */
  rpcUrl: string;
  client: Client;
}

/** A quote must not look current for long while the RPC turns its refreshes away. */
const RATE_LIMIT_PATIENCE_MS = 10_000;

export const ChainContext = createContext<Chain | undefined>(undefined);

export function openChain(config: Config): Chain {
  const rpcUrl = isRpcUrl(chosenRpcUrl.get()) ? chosenRpcUrl.get() : config.rpcUrl;
  return {
    config,
    rpcUrl,
    client: createClient(rpcUrl, {
      programAddress: config.programId,
      retryTimeoutMs: RATE_LIMIT_PATIENCE_MS,
    }),
  };
}

export function useChain(): Chain {
  const chain = useContext(ChainContext);
  if (!chain) throw new Error("useChain needs a ChainContext above it");
  return chain;
}
