import {
  createSolanaRpcFromTransport,
  isSolanaError,
  SOLANA_ERROR__JSON_RPC__INTERNAL_ERROR,
  SOLANA_ERROR__JSON_RPC__SERVER_ERROR_MIN_CONTEXT_SLOT_NOT_REACHED,
  SOLANA_ERROR__JSON_RPC__SERVER_ERROR_NODE_UNHEALTHY,
  SOLANA_ERROR__RPC__TRANSPORT_HTTP_ERROR,
  type Address,
  type Rpc,
  type RpcTransport,
  type SolanaRpcApi,
} from "@solana/kit";

import { UAMM_PROGRAM_ADDRESS } from "../generated/index.js";
import { httpError, httpTransport } from "./http.js";

const TOO_MANY_REQUESTS = 429;
const FIRST_DELAY_MS = 250;
const LONGEST_DELAY_MS = 8_000;
/** JSON-RPC errors that waiting mends. Some providers give their rate limit HTTP's code. */
const PASSING_CODES = [
  SOLANA_ERROR__JSON_RPC__SERVER_ERROR_MIN_CONTEXT_SLOT_NOT_REACHED,
  SOLANA_ERROR__JSON_RPC__SERVER_ERROR_NODE_UNHEALTHY,
  TOO_MANY_REQUESTS,
];
/** A healthy node catches up sooner. It is not for ever, since a local network can start again. */
const CATCH_UP_MS = 60_000;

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
  /** How long to keep backing off from a node that is busy or behind. It is 45,000 by default. */
  readonly retryTimeoutMs?: number;
};

const landings = new WeakMap<Client["rpc"], { slot: bigint; until: number }>();

/** Notes the slot in which one of a client's transactions landed. */
export function noteLanding({ rpc }: Client, slot: bigint): void {
  landings.set(rpc, { slot, until: Date.now() + CATCH_UP_MS });
}

/** The options of a read. An endpoint is often several nodes, and some lag behind a landing. */
export function readOptions({ rpc }: Client): typeof CONFIRMED & { minContextSlot?: bigint } {
  const last = landings.get(rpc);
  return last && Date.now() < last.until ? { ...CONFIRMED, minContextSlot: last.slot } : CONFIRMED;
}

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

function isPassingFault(reply: unknown): boolean {
  const { error } = Object(reply) as { error?: { code?: unknown } };
  return PASSING_CODES.includes(Number(error?.code));
}

/** The codes of JSON-RPC itself, and of the validator. */
function isKitCode(code: number): boolean {
  return (
    code === -32_700 || (code >= -32_603 && code <= -32_600) || (code >= -32_021 && code <= -32_001)
  );
}

/** Kit keeps a node's message for some codes only, and fails on a provider's code of its own. */
function keepingWords<T>(reply: T): T {
  if (!Object(reply).error) return reply;
  const error = Object(Object(reply).error) as { code?: unknown; message?: unknown; data?: object };
  const [code, message] = [Number(error.code), String(error.message ?? "")];
  if (code >= 400 && code < 600) throw httpError(code, message);
  const data = { ...error.data, __serverMessage: message };
  const known = isKitCode(code) ? code : SOLANA_ERROR__JSON_RPC__INTERNAL_ERROR;
  return { ...reply, error: { code: known, message, data } };
}

function patient(transport: RpcTransport, options: ClientOptions): RpcTransport {
  const { requestTimeoutMs = 15_000, retryTimeoutMs = 45_000 } = options;
  return async function send<T>({ payload, signal }: Parameters<RpcTransport>[0]): Promise<T> {
    const deadline = Date.now() + retryTimeoutMs;
    for (let delay = FIRST_DELAY_MS; ; delay = Math.min(2 * delay, LONGEST_DELAY_MS)) {
      const timeout = AbortSignal.timeout(requestTimeoutMs);
      let pause = delay;
      try {
        const either = signal ? AbortSignal.any([signal, timeout]) : timeout;
        const reply = await transport<T>({ payload, signal: either });
        if (!isPassingFault(reply) || Date.now() + pause > deadline) return keepingWords(reply);
      } catch (error) {
        // Reading it here also keeps Node from collecting the signal before it fires.
        timeout.throwIfAborted();
        const asked = askedDelayMs(error);
        pause = Math.max(asked ?? 0, delay);
        if (asked === null || Date.now() + pause > deadline) throw error;
      }
      await sleep(pause, signal);
    }
  };
}

/** A client of the RPC node at a URL, or behind a transport of your own. It opens no websocket. */
export function createClient(node: string | RpcTransport, options: ClientOptions = {}): Client {
  const transport = typeof node === "string" ? httpTransport(node) : node;
  return {
    rpc: createSolanaRpcFromTransport(patient(transport, options)),
    programAddress: options.programAddress ?? UAMM_PROGRAM_ADDRESS,
  };
}
