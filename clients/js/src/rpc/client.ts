import {
  createDefaultRpcTransport,
  createSolanaRpcFromTransport,
  isSolanaError,
  SOLANA_ERROR__RPC__TRANSPORT_HTTP_ERROR,
  type Address,
  type Rpc,
  type RpcTransport,
  type SolanaRpcApi,
} from "@solana/kit";

import { UAMM_PROGRAM_ADDRESS } from "../generated/index.js";

const TOO_MANY_REQUESTS = 429;
const FIRST_DELAY_MS = 250;
const LONGEST_DELAY_MS = 8_000;

/** The commitment of every read, and the one that a send waits for. */
export const CONFIRMED = { commitment: "confirmed" } as const;

/** An RPC node, and the deployment of the program to use there. */
export type Client = { readonly rpc: Rpc<SolanaRpcApi>; readonly programAddress: Address };

/** How to reach a deployment. */
export type ClientOptions = {
  /** The program's address, where it is not the usual one. */
  readonly programAddress?: Address;
  /** How long one request may take. It is 15,000 by default. */
  readonly requestTimeoutMs?: number;
  /** How long to keep backing off while the node answers HTTP 429. It is 45,000 by default. */
  readonly retryTimeoutMs?: number;
};

/** Waits, or throws the signal's reason as soon as it is aborted. */
export function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = (): void => {
      clearTimeout(timer);
      reject(signal?.reason);
    };
    const timer = setTimeout(() => {
      signal?.removeEventListener("abort", abort);
      resolve();
    }, ms);
    signal?.addEventListener("abort", abort, { once: true });
  });
}

/** How long a reply of HTTP 429 asks the caller to wait, or null for any other error. */
function askedDelayMs(error: unknown): number | null {
  if (!isSolanaError(error, SOLANA_ERROR__RPC__TRANSPORT_HTTP_ERROR)) return null;
  if (error.context.statusCode !== TOO_MANY_REQUESTS) return null;
  return 1_000 * (Number(error.context.headers.get("retry-after")) || 0);
}

function patient(transport: RpcTransport, options: ClientOptions): RpcTransport {
  const { requestTimeoutMs = 15_000, retryTimeoutMs = 45_000 } = options;
  return async function send<T>({ payload, signal }: Parameters<RpcTransport>[0]): Promise<T> {
    const deadline = Date.now() + retryTimeoutMs;
    for (let delay = FIRST_DELAY_MS; ; delay = Math.min(2 * delay, LONGEST_DELAY_MS)) {
      const timeout = AbortSignal.timeout(requestTimeoutMs);
      try {
        const either = signal ? AbortSignal.any([signal, timeout]) : timeout;
        return await transport<T>({ payload, signal: either });
      } catch (error) {
        // Reading it here also keeps Node from collecting the signal before it fires.
        timeout.throwIfAborted();
        const asked = askedDelayMs(error);
        if (asked === null || Date.now() + Math.max(asked, delay) > deadline) throw error;
        await sleep(Math.max(asked, delay), signal);
      }
    }
  };
}

/** A client of the RPC node at a URL, or behind a transport of your own. It opens no websocket. */
export function createClient(node: string | RpcTransport, options: ClientOptions = {}): Client {
  const transport = typeof node === "string" ? createDefaultRpcTransport({ url: node }) : node;
  return {
    rpc: createSolanaRpcFromTransport(patient(transport, options)),
    programAddress: options.programAddress ?? UAMM_PROGRAM_ADDRESS,
  };
}
