import { SYSTEM_PROGRAM_ADDRESS } from "@solana-program/system";
import { TOKEN_PROGRAM_ADDRESS } from "@solana-program/token";
import type { Address, Instruction, TransactionSigner } from "@solana/kit";

import { TOKEN_2022_PROGRAM } from "../addresses.js";
import { getSetLookupTableInstruction } from "../generated/index.js";
import type { Pool } from "../pool.js";
import { accountsToQuote } from "../snapshot.js";
import { sleep, type Client } from "./client.js";
import { ADDRESSES, fetchLookupTables, newLookupTable } from "./lookup-table.js";
import type { PrepareOptions } from "./prepare.js";
import { executeInstructions, type SendOptions } from "./send.js";

/** As many as fit in a transaction beside the table's creation. */
const FIRST_ADDRESSES = 20;
/** A table serves from the next slot on, however long that is. The rest is for a node that lags. */
const WARM_UP_MS = 60_000;
const POLL_MS = 200;

function lookupAddresses(pool: Pool): Address[] {
  const programs = [SYSTEM_PROGRAM_ADDRESS, TOKEN_PROGRAM_ADDRESS, TOKEN_2022_PROGRAM];
  return [...new Set([pool.address, pool.shareMint, ...programs, ...accountsToQuote(pool)])];
}

/** With more tokens, a deposit that also creates accounts may not fit without a lookup table. */
export function needsLookupTable({ assets }: Pool): boolean {
  // A token is four accounts, and a rate is one.
  return 4 * assets.length + assets.filter(({ rate }) => rate).length > 16;
}

/** The size of a pool's table, in bytes. */
export function lookupTableLength(pool: Pool): number {
  return ADDRESSES + 32 * lookupAddresses(pool).length;
}

/** Whether a table is live, and can already serve every one of the pool's tokens. */
export async function servesPool(client: Client, table: Address, pool: Pool): Promise<boolean> {
  const held = (await fetchLookupTables(client, [table]))[table] ?? [];
  return accountsToQuote(pool).every((address) => held.includes(address));
}

/** A new table's address, and the two transactions of `createLookupTable`, to send in turn. */
export async function fetchLookupTableSteps(
  client: Client,
  pool: Pool,
  signer: TransactionSigner,
): Promise<{ address: Address; steps: Instruction[][] }> {
  const slot = await client.rpc.getSlot({ commitment: "finalized" }).send();
  const { address, create, extend, freeze } = await newLookupTable(signer, slot);
  const rest = lookupAddresses(pool);
  const first = rest.splice(0, FIRST_ADDRESSES);
  const finish = rest.length > 0 ? [extend(rest), freeze] : [freeze];
  if (signer.address === pool.manager) {
    const input = { manager: signer, pool: pool.address, lookupTable: address };
    finish.push(getSetLookupTableInstruction(input, pool));
  }
  return { address, steps: [[create, extend(first)], finish] };
}

/**
 * Makes a frozen lookup table of a pool's accounts, and waits until it can be used. Anyone can; a
 * manager's table is also recorded in the pool, where every client finds it.
 */
export async function createLookupTable(
  client: Client,
  pool: Pool,
  signer: TransactionSigner,
  options: PrepareOptions & SendOptions = {},
): Promise<Address> {
  const { address, steps } = await fetchLookupTableSteps(client, pool, signer);
  for (const step of steps) await executeInstructions(client, step, signer, options);
  for (const deadline = Date.now() + WARM_UP_MS; Date.now() < deadline;) {
    if (await servesPool(client, address, pool)) return address;
    await sleep(POLL_MS, options.abortSignal);
  }
  throw new Error(`The lookup table ${address} was made, but the RPC node does not serve it yet`);
}
