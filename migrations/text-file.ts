// Small text files, in the encodings that editors and shells save them in.

import { closeSync, openSync, readSync } from "node:fs";

const MAX_BYTES = 1 << 20;

/** A pipe or a device has no size to ask for, so the limit is on what is read. */
function readBytes(path: string): Buffer {
  const [file, bytes] = [openSync(path, "r"), Buffer.alloc(MAX_BYTES + 1)];
  try {
    for (let length = 0; length <= MAX_BYTES;) {
      const read = readSync(file, bytes, length, bytes.length - length, null);
      if (read === 0) return bytes.subarray(0, length);
      length += read;
    }
  } finally {
    closeSync(file);
  }
  throw new Error("it is larger than 1 MiB");
}

/** The file starts with an ASCII character, so a zero byte shows UTF-16 that has no mark. */
function encodingOf(bytes: Buffer): string {
  const start = bytes.toString("hex", 0, 4);
  if (/^(fffe)?0000|^..000000/.test(start))
    throw new Error("it is not UTF-8 or UTF-16; save it as UTF-8");
  if (/^(fffe|..00)/.test(start)) return "utf-16le";
  return /^(feff|00)/.test(start) ? "utf-16be" : "utf-8";
}

/** The text of a file of at most 1 MiB. Every line of it ends in `\n` alone. */
export function readText(path: string): string {
  const bytes = readBytes(path);
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes);
  let end = text.length;
  while (end > 0 && "\0\x1a".includes(text.charAt(end - 1))) end--;
  return text
    .slice(0, end)
    .replace(/^\ufeff+/, "")
    .replace(/\r\r?\n|\r/g, "\n");
}
