import type { Address } from "@solana/kit";
import { createPool, type NewPool, nextPoolIndex, SendError } from "@uamm/sdk";
import type { IdentifierString } from "@wallet-standard/base";
import type { Chain } from "../chain/context";
import { queries } from "../chain/queries";
import { type Fields, href } from "../lib/place";
import { createSavedStore } from "../lib/store";
import { feeOptions } from "../trade/priority";
import { asking, isUnsettled, type Progress, progress } from "../trade/progress";
import { explain } from "../trade/sending";
import { kitSigner } from "../wallet/signing";
import { type Connection, isDeclined } from "../wallet/wallets";
import { begins } from "./plan";

/** A creation that was started, and is not known to have ended. */
export interface Started {
  creator: string;
  rpcUrl: string;
  index: number;
  fields: Fields;
}

/** It outlasts the page, so that a retry finds the same pool even where its last step did land. */
export const started = createSavedStore("creation");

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

/** Whether two states of the form describe one pool. Its first deposit may differ. */
export function isSamePool(a: Fields, b: Fields): boolean {
  return ["tokens", "guard", "keeper"].every((name) => (a[name] ?? "") === (b[name] ?? ""));
}

/** The creator's first index that is free, or that holds the start of this pool. */
async function indexFor({ client }: Chain, creator: Address, plan: NewPool): Promise<number> {
  for (let from = 0; ;) {
    const { index, unfinished } = await nextPoolIndex(client, creator, from);
    if (!unfinished || begins(unfinished, plan)) return index;
    from = index + 1;
  }
}

/** Whether a creation got past its first deposit. */
export async function hasOpened({ client }: Chain, { creator, index }: Started): Promise<boolean> {
  return (await nextPoolIndex(client, creator as Address, index)).index !== index;
}

/** Makes a pool or finishes it, reports each step in `progress`, and then shows the pool. */
export async function create(
  chain: Chain,
  signer: Connection,
  cluster: IdentifierString | undefined,
  plan: NewPool,
  fields: Fields,
): Promise<void> {
  if (isUnsettled(progress.get())) return;
  let text = "Create the pool.";
  progress.set({ stage: "preparing", text });
  const cancel = new AbortController();
  let prompt: Progress | undefined;
  const stopWatching = progress.subscribe(() => {
    if ([undefined, prompt?.ifCancelled].includes(progress.get())) cancel.abort();
  });
  const report: typeof progress.set = (step) => cancel.signal.aborted || progress.set(step);
  try {
    const creator = signer.account.address as Address;
    const last = readStarted(started.get(), chain, creator);
    const index =
      last && isSamePool(last.fields, fields) ? last.index : await indexFor(chain, creator, plan);
    const record: Started = { creator, rpcUrl: chain.rpcUrl, index, fields };
    const { pool } = await createPool(
      chain.client,
      { ...plan, index },
      kitSigner(signer, cluster),
      {
        ...feeOptions(chain.config),
        notePrices: true,
        abortSignal: cancel.signal,
        onStep(step) {
          cancel.signal.throwIfAborted();
          started.set(JSON.stringify(record));
          text = `Step ${step.index + 1} of ${step.count}: ${step.label}.`;
          prompt = asking(signer, text);
          report(prompt);
        },
        onSignature: (signature) => report({ stage: "pending", text, signature }),
      },
    );
    started.set("");
    report({ stage: "confirmed", text: "The pool is open, and you are its manager." });
    if (location.hash.startsWith(href("create"))) location.replace(href("pools", pool.address));
  } catch (error) {
    const { stage = "preparing" } = progress.get() ?? {};
    const rest = stage === "preparing" ? "" : ` ${RESUME}`;
    if (error instanceof SendError) {
      const { outcome, signature } = error;
      const why = outcome === "failed" ? explain(error, { isNew: true }) : text;
      report({ stage: outcome, text: why + rest, signature });
    } else if (stage === "signing" && isDeclined(error)) {
      report({ stage: "declined", text: text + rest });
    } else {
      report({ stage: "failed", text: explain(error, { isNew: true }) + rest });
    }
  } finally {
    stopWatching();
    void queries.invalidateQueries();
  }
}
