// Keeps keys and passwords out of messages, which people paste into bug reports.

/** A URL, with or without a scheme, that has a user, a path or a query. Each can hold a key. */
const WITH_SCHEME = /\b([a-z][a-z\d+.-]{0,15}:\/\/)(?:\S*@)?([^\s/?#"']*)[^\s"']*/gi;
const HOST = String.raw`(?:localhost|\d+(?:\.\d+){3}|(?:[a-z\d-]{1,63}\.){1,9}[a-z]{2,63})(?::\d+)?`;
const WITHOUT_SCHEME = new RegExp(
  String.raw`(?<![^\s"'(])(?:[^\s"'/]{1,999}@(${HOST})|(${HOST})(?=[/?]))[^\s"']*`,
  "gi",
);
/** A keypair as wallets export it, as a keypair file holds it, and in hexadecimal. */
const KEYPAIR = /\b[1-9A-HJ-NP-Za-km-z]{85,88}\b|\b\d{1,3}(?:,\s*\d{1,3}){15,}|\b[\da-f]{128}\b/gi;
const HIDDEN = "[hidden]";

/** The text with each URL cut to its host, and without anything shaped like a secret key. */
export function redact(text: string): string {
  return text.replace(WITH_SCHEME, "$1$2").replace(WITHOUT_SCHEME, "$1$2").replace(KEYPAIR, HIDDEN);
}

/** Shorter parts of a URL are words such as `v2`, and not keys. */
const SHORTEST_KEY = 8;

/** Each escape as the character with its byte's code. */
export function percentDecoded(text: string): string {
  return text.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
}

/** A node's own words, without the parts of its URL that it may have repeated. */
export function withoutKeysOf(url: URL, text: string): string {
  const parts = [url.username, ...url.pathname.split("/"), ...url.searchParams.values()];
  return [...parts.filter((part) => part.length >= SHORTEST_KEY), url.password]
    .flatMap((key) => [key, percentDecoded(key)])
    .filter(Boolean)
    .reduce((rest, key) => rest.replaceAll(key, HIDDEN), text);
}
