// Reads a transaction's log. Any program can log any bytes, so only the runtime's own lines, which
// no program can imitate, say whose a line is.

import { getBase64Encoder, type Address } from "@solana/kit";

import { toHex } from "./external/bytes.js";
import { ERRORS } from "./generated/errors.js";
import { EVENTS } from "./generated/events.js";
import { UAMM_PROGRAM_ADDRESS } from "./generated/index.js";
import { Refusal, type RefusalCode } from "./refusal.js";
import { plain } from "./text.js";

const RUNTIME_LINE = /^Program ([1-9A-HJ-NP-Za-km-z]{32,44}) (invoke|success|failed:)(.*)$/;
const DATA = "Program data: ";
const MESSAGE = "Program log: ";

type Decoders = { [Name in keyof typeof EVENTS]: ReturnType<(typeof EVENTS)[Name][1]> };

/** Something that the program did. `name` tells which; later versions may add names. */
export type PoolEvent = {
  [Name in keyof Decoders]: { name: Name } & ReturnType<Decoders[Name]["decode"]>;
}[keyof Decoders];

type ProgramLog = {
  /** The lines written while the program was the innermost one. */
  lines: string[];
  /** Which program failed the transaction, and the runtime's reason. */
  failure: { program: string; reason: string } | null;
  truncated: boolean;
};

function readLog(logs: readonly string[], programAddress: Address): ProgramLog {
  const lines: string[] = [];
  const stack: string[] = [];
  for (const line of logs) {
    // Short lines can still follow, but with gaps that hide who wrote them.
    if (line === "Log truncated") return { lines, failure: null, truncated: true };
    const [, program = "", verb, reason = ""] = RUNTIME_LINE.exec(line) ?? [];
    if (verb === "failed:") return { lines, failure: { program, reason }, truncated: false };
    if (verb === "invoke") stack.push(program);
    else if (verb === "success") stack.pop();
    else if (stack.at(-1) === programAddress) lines.push(line);
  }
  return { lines, failure: null, truncated: false };
}

/** The lines that one program wrote. */
export function linesOf(logs: readonly string[], programAddress: Address): string[] {
  return readLog(logs, programAddress).lines;
}

function decodeEvent(line: string): PoolEvent[] {
  if (!line.startsWith(DATA)) return [];
  const data = getBase64Encoder().encode(line.slice(DATA.length));
  const found = toHex(data.subarray(0, 8));
  return Object.entries(EVENTS)
    .filter(([, [discriminator]]) => discriminator === found)
    .map(([name, [, decoder]]) => ({ name, ...decoder().decode(data, 8) }) as PoolEvent);
}

/**
 * The program's events in a transaction's log, and whether the log hit the runtime's size limit.
 * Check the transaction's own status too: one that failed changed nothing.
 */
export function parseEvents(
  logs: readonly string[],
  programAddress: Address = UAMM_PROGRAM_ADDRESS,
): { events: PoolEvent[]; truncated: boolean } {
  const { lines, failure, truncated } = readLog(logs, programAddress);
  return { events: failure ? [] : lines.flatMap(decodeEvent), truncated };
}

/** The refusal in a failed transaction's log, or null where something else failed it. */
export function parseRefusal(
  logs: readonly string[],
  programAddress: Address = UAMM_PROGRAM_ADDRESS,
): Refusal | null {
  const { lines, failure } = readLog(logs, programAddress);
  if (failure?.program !== programAddress) return null;
  const number = Number(/custom program error: (0x[0-9a-f]+)/.exec(failure.reason)?.[1]);
  const code = (Object.keys(ERRORS) as RefusalCode[]).find((name) => ERRORS[name][0] === number);
  if (!code) return null;
  // The program logs the values behind a refusal just before Anchor logs its number.
  const messages = lines.filter((l) => l.startsWith(MESSAGE)).map((l) => l.slice(MESSAGE.length));
  const last = messages.findLastIndex((message) => message.startsWith("AnchorError"));
  const detailed = last > 0 ? messages[last - 1] : undefined;
  return new Refusal(
    code,
    !detailed || detailed.startsWith("Instruction: ") ? undefined : plain(detailed),
  );
}
