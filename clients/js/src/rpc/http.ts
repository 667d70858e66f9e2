// JSON-RPC over HTTP. Kit's own transport drops the body of a refusal, which says what to do.

import {
  SOLANA_ERROR__RPC__TRANSPORT_HTTP_ERROR,
  SolanaError,
  type RpcTransport,
} from "@solana/kit";
import { parseJsonWithBigInts, stringifyJsonWithBigInts } from "@solana/rpc-spec-types";

import { percentDecoded, withoutKeysOf } from "../secrets.js";

type Reply = { error?: { message?: unknown } | string | null; message?: unknown; result?: unknown };

/** `fetch` repeats a URL that it cannot use in its error, key and all. */
function endpointOf(text: string): URL {
  const page = text.startsWith("/") ? globalThis.location?.href : undefined;
  try {
    const url = new URL(text, page);
    if (url.protocol === "http:" || url.protocol === "https:") return url;
  } catch {
    // Refused below.
  }
  throw new Error("The RPC node's address must be a URL that starts with http or https");
}

/** `fetch` refuses a URL with a password, so that goes in a header. */
function request(url: URL, body: string, signal?: AbortSignal): Promise<Response> {
  const headers = new Headers({ accept: "application/json", "content-type": "application/json" });
  const bare = new URL(url);
  if (url.username || url.password) {
    const bytes = percentDecoded(`${url.username}:${url.password}`);
    headers.set("authorization", `Basic ${btoa(bytes)}`);
    bare.username = bare.password = "";
  }
  return fetch(bare, { method: "POST", headers, body, signal });
}

function replyIn(body: string): Reply | null {
  try {
    const reply = parseJsonWithBigInts(body);
    return typeof reply === "object" ? reply : null;
  } catch {
    return null;
  }
}

/** The explanation in a refusal's body. A proxy's page of HTML has none worth showing. */
function wordsIn(body: string, reply: Reply | null): string {
  if (!reply) return /^\s*</.test(body) ? "" : body;
  const words = typeof reply.error === "object" ? reply.error?.message : reply.error;
  return [words, reply.message].find((each) => typeof each === "string") ?? "";
}

/** An HTTP status as Kit's error, with the node's words for its message. */
export function httpError(statusCode: number, message: string, headers = new Headers()): Error {
  return new SolanaError(SOLANA_ERROR__RPC__TRANSPORT_HTTP_ERROR, { statusCode, message, headers });
}

export function httpTransport(address: string): RpcTransport {
  return async <T>({ payload, signal }: Parameters<RpcTransport>[0]): Promise<T> => {
    const url = endpointOf(address);
    const response = await request(url, stringifyJsonWithBigInts(payload), signal);
    const body = await response.text();
    const reply = replyIn(body);
    if (response.ok && !reply?.error && reply?.result === undefined) {
      throw new Error("The RPC node's answer is not JSON-RPC; check its address");
    }
    if (response.ok && !reply?.error) return reply as T;
    const message = withoutKeysOf(url, wordsIn(body, reply));
    if (!response.ok) throw httpError(response.status, message, response.headers);
    return { ...reply, error: { ...Object(reply?.error), message } } as T;
  };
}
