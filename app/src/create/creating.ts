import type { Address } from "@solana/kit";
import { createPool, fetchPool, type NewPool, nextPoolIndex, SendError } from "@uamm/sdk";
import { findPoolPda } from "@uamm/sdk/program";
import type { IdentifierString } from "@wallet-standard/base";
import type { Chain } from "../chain/context";
import { networkOf, queries } from "../chain/queries";
import { type Fields, href } from "../lib/place";
import { createSharedStore } from "../lib/store";
import { reporting, resume } from "../trade/following";
import { newOutstanding, type Outstanding } from "../trade/outstanding";
import { feeOptions } from "../trade/priority";
import {
  asking,
  isUnsettled,
  type Progress,
  progress,
  SIGNED_LATE,
  unanswered,
} from "../trade/progress";
import { explain } from "../trade/wording";
import { kitSigner, MaybeSentError } from "../wallet/signing";
import { type Connection, isDeclined } from "../wallet/wallets";
import { begins } from "./plan";

/** A creation that was started, and is not known to have ended. */
export interface Started {
  creator: string;
  rpcUrl: string;
  index: number;
  fields: Fields;
}

/** Every tab sees it, and after a reload, so a retry finds the same pool even where its last step did land. */
export const started = createSharedStore("creation");

const FIRST_CHOICE = "SOL-USDC";
const RESUME = "What is done is kept, and “Continue” does the rest.";

export function readStarted(text: string, { rpcUrl }: Chain, creator: string): Started | undefined {
  try {
    const found = JSON.parse(text) as Started;
    const isOurs = found.creator === creator && found.rpcUrl === rpcUrl;
    return isOurs && Number.isInteger(found.index) && found.fields ? found : undefined;
  } catch {
    return undefined;
  }
}

/** The symbols that are ticked in the form. */
export function symbolsIn({ tokens, finish }: Fields): string[] {
  return (tokens || (finish ? "" : FIRST_CHOICE)).split("-").sort();
}

/** Whether two states of the form describe one pool. Its first deposit may differ. */
export function isSamePool(a: Fields, b: Fields): boolean {
  const keyOf = (fields: Fields): string =>
    [...symbolsIn(fields), fields.guard ?? "", fields.keeper ?? "", fields.finish ?? ""].join();
  return keyOf(a) === keyOf(b);
}

/** The creator's first index that is free, or that holds the start of this pool. */
async function indexFor({ client }: Chain, creator: Address, plan: NewPool): Promise<number> {
  for (let from = 0; ;) {
    const { index, unfinished } = await nextPoolIndex(client, creator, from);
    if (!unfinished || begins(unfinished, plan)) return index;
    from = index + 1;
  }
}

/** The creator's latest open pool of a plan's tokens. It needs no listing from the RPC. */
async function findTwin(
  { client }: Chain,
  creator: Address,
  plan: NewPool,
): Promise<Address | undefined> {
  const mints = plan.assets.map(({ mint }) => mint);
  let twin: Address | undefined;
  for (let from = 0; ; from++) {
    const { index, unfinished } = await nextPoolIndex(client, creator, from);
    for (; from < index; from++) {
      const [address] = await findPoolPda({ creator, index: from }, client);
      const { assets } = await fetchPool(client, address);
      const isSame =
        assets.length === mints.length && assets.every(({ mint }) => mints.includes(mint));
      if (isSame) twin = address;
    }
    if (!unfinished) return twin;
  }
}

/** The index at which a form's pool is made or resumed, and any pool that a new one would repeat. */
export async function findPlace(
  chain: Chain,
  creator: Address,
  plan: NewPool,
  fields: Fields,
): Promise<{ index: number; twin?: Address | undefined }> {
  const last = readStarted(started.get(), chain, creator);
  if (last && isSamePool(last.fields, fields)) return { index: last.index };
  // The index comes first, so that a pool which opens meanwhile is either it or the twin.
  const index = fields.finish ? plan.index : await indexFor(chain, creator, plan);
  return { index, twin: await findTwin(chain, creator, plan) };
}

/** Whether a creation got past its first deposit. */
export async function hasOpened({ client }: Chain, { creator, index }: Started): Promise<boolean> {
  return (await nextPoolIndex(client, creator as Address, index)).index !== index;
}

/**
 * Makes a pool or finishes it, reports each step in `progress`, and then shows the pool. It makes
 * no second pool of the same tokens, unless `acceptedTwin` names the first.
 */
export async function create(
  chain: Chain,
  signer: Connection,
  cluster: IdentifierString | undefined,
  plan: NewPool,
  fields: Fields,
  acceptedTwin?: Address,
): Promise<void> {
  if (isUnsettled(progress.get())) return;
  let shown: Progress = { stage: "preparing", text: "Create the pool." };
  progress.set(shown);
  // A dismissal ends it, and so does a transaction from another tab.
  const cancel = new AbortController();
  const stopWatching = progress.subscribe(() => progress.get() === shown || cancel.abort());
  const report = (step: Progress): void => {
    shown = step;
    if (!cancel.signal.aborted) progress.set(step);
  };
  try {
    const creator = signer.account.address as Address;
    const { genesisHash } = await networkOf(chain);
    const { index, twin } = await findPlace(chain, creator, plan, fields);
    if (twin && twin !== acceptedTwin) throw new Error("You already have a pool of these tokens");
    const memory: Started = { creator, rpcUrl: chain.rpcUrl, index, fields };
    let record: Outstanding;
    const { pool } = await createPool(
      chain.client,
      { ...plan, index },
      kitSigner(signer, cluster),
      {
        ...feeOptions(chain.config),
        ...reporting(() => record, report),
        notePrices: true,
        abortSignal: cancel.signal,
        onStep(step) {
          cancel.signal.throwIfAborted();
          started.set(JSON.stringify(memory));
          const text = `Step ${step.index + 1} of ${step.count}: ${step.label}.`;
          record = newOutstanding({ genesisHash, text });
          report(asking(signer, record));
        },
      },
    );
    started.set("");
    report({ stage: "confirmed", text: "The pool is open, and you are its manager." });
    if (location.hash.startsWith(href("create"))) location.replace(href("pools", pool.address));
  } catch (error) {
    const end = interruption(shown, error);
    report(end);
    if (end.record) void resume(chain, end.record);
  } finally {
    stopWatching();
    void queries.invalidateQueries();
  }
}

/** What to show of an error that ended a creation at `step`. */
function interruption(step: Progress, error: unknown): Progress {
  const { stage, text, record, rejection } = step;
  if (error instanceof MaybeSentError && record)
    return { ...unanswered(record), rejection: error.message };
  const rest = stage === "preparing" ? "" : ` ${RESUME}`;
  const failure = { stage: "failed", text: explain(error, { isNew: true }) + rest } as const;
  if (!(error instanceof SendError)) {
    return stage === "signing" && isDeclined(error)
      ? { stage: "declined", text: text + rest }
      : failure;
  }
  const { outcome, signature } = error;
  if (outcome === "failed") return { ...failure, signature };
  if (stage === "signing" && outcome === "expired")
    return { stage: outcome, text: text + rest, advice: SIGNED_LATE };
  const end = { stage: outcome, text: text + rest, signature, rejection };
  return outcome === "unknown" ? { ...end, record } : end;
}
