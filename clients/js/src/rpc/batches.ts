// Reads many accounts, in as few requests as the node allows.

import { getBase64Encoder, type Address } from "@solana/kit";

import { CLOCK } from "../addresses.js";
import type { AccountData } from "../external/bytes.js";
import { max } from "../math/integers.js";
import { readOptions, type Client } from "./client.js";
import { answerOf } from "./errors.js";

/** The most that `getMultipleAccounts` takes on a node with the usual settings. */
const USUAL_LIMIT = 100;
const TOO_LARGE = 413;
/** How providers and the validator itself state a lower limit. */
const STATED_LIMIT = /limited to a (\d+) range|too many inputs provided; max (\d+)/i;
const MOST_ROUNDS = 8;

export type Accounts = Map<Address, AccountData & { readonly lamports: bigint }>;

/** Some accounts, which were seen to be as they are at both slots. */
type Part = {
  readonly addresses: readonly Address[];
  readonly accounts: Accounts;
  /** All but the clock, which changes with each slot, as text to compare. */
  readonly contents: string;
  readonly first: bigint;
  readonly last: bigint;
};

const limits = new WeakMap<Client["rpc"], number>();

/** How many accounts one request may name, as far as this node has shown. */
export function batchLimit({ rpc }: Client): number {
  return limits.get(rpc) ?? USUAL_LIMIT;
}

async function readPart(
  client: Client,
  addresses: readonly Address[],
  from?: bigint,
): Promise<Part> {
  const later = from === undefined ? {} : { minContextSlot: from };
  const config = { ...readOptions(client), ...later, encoding: "base64" } as const;
  const { context, value } = await client.rpc.getMultipleAccounts(addresses, config).send();
  const [accounts, contents] = [new Map() as Accounts, [] as string[]];
  addresses.forEach((address, index) => {
    const account = value[index];
    if (!account) return;
    const data = getBase64Encoder().encode(account.data[0]);
    accounts.set(address, { owner: account.owner, lamports: account.lamports, data });
    if (address !== CLOCK) contents.push(address, account.data[0]);
  });
  const { slot } = context;
  return { addresses, accounts, contents: contents.join(), first: slot, last: slot };
}

/** The size to try after a request for `asked` accounts failed, or null if size was not why. */
function smallerSize(error: unknown, asked: number): number | null {
  const { status, words = "" } = answerOf(error) ?? {};
  const [, range, most] = STATED_LIMIT.exec(words) ?? [];
  const stated = Number(range ?? most);
  if (stated >= 1 && stated < asked) return stated;
  return status === TOO_LARGE && asked > 1 ? Math.ceil(asked / 2) : null;
}

async function readParts(client: Client, addresses: readonly Address[]): Promise<Part[]> {
  const [left, parts] = [[...new Set(addresses)], [] as Part[]];
  while (left.length > 0) {
    const batch = left.slice(0, batchLimit(client));
    try {
      parts.push(await readPart(client, batch));
      left.splice(0, batch.length);
    } catch (error) {
      const size = smallerSize(error, batch.length);
      if (size === null) throw error;
      limits.set(client.rpc, Math.min(size, batchLimit(client)));
    }
  }
  return parts;
}

function joined(parts: readonly Part[]): Accounts {
  return new Map(parts.flatMap(({ accounts }) => [...accounts]));
}

/** The accounts that exist among `addresses`. */
export async function fetchAccounts(
  client: Client,
  addresses: readonly Address[],
): Promise<Accounts> {
  return joined(await readParts(client, addresses));
}

/**
 * The same, as they all were at one slot. Where that takes several requests, each part that was
 * read before the newest is read again: one that has not changed was the same in between.
 */
export async function fetchAccountsAtOneSlot(
  client: Client,
  addresses: readonly Address[],
): Promise<Accounts> {
  let parts = await readParts(client, addresses);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const slot = parts.map(({ first }) => first).reduce(max, 0n);
    if (parts.every(({ last }) => last >= slot)) return joined(parts);
    const renewed = parts.map(async (part) => {
      if (part.last >= slot) return part;
      const again = await readPart(client, part.addresses, slot);
      return again.contents === part.contents ? { ...again, first: part.first } : again;
    });
    parts = await Promise.all(renewed);
  }
  throw new Error(
    `The RPC node reads only ${batchLimit(client)} accounts at a time, and they kept changing ` +
      "between its answers; try again, or use another node",
  );
}
