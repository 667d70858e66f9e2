// Text from a node, the chain or a file goes to terminals and pages, where it must stay text.

const LONGEST = 300;

/** Somebody else's words as one short line, with no control or invisible character. */
export function plain(words: unknown): string {
  return String(words)
    .replace(/[\p{C}\s]+/gu, " ")
    .trim()
    .slice(0, LONGEST);
}

/** What somebody typed, in quotation marks, with each control or invisible character spelt out. */
export function quoted(text: string): string {
  const spelt = (mark: string): string => `\\u{${mark.codePointAt(0)?.toString(16)}}`;
  return JSON.stringify(text).replace(/\p{C}/gu, spelt);
}
