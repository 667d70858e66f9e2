import type { Address } from "@solana/kit";
import { createPool, type NewPool, nextPoolIndex, type Pool, SendError } from "@uamm/sdk";
import type { IdentifierString } from "@wallet-standard/base";
import type { Chain } from "../chain/context";
import { queries } from "../chain/queries";
import type { Fields } from "../lib/place";
import { createSavedStore } from "../lib/store";
import { feeOptions } from "../trade/priority";
import { explain, isUnsettled, progress } from "../trade/sending";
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

/** Makes a pool or finishes it, and reports each step in `progress`. It is undefined unless it opens. */
export async function create(
  chain: Chain,
  signer: Connection,
  cluster: IdentifierString | undefined,
  plan: NewPool,
  fields: Fields,
): Promise<Pool | undefined> {
  if (isUnsettled(progress.get())) return undefined;
  let text = "Create the pool.";
  progress.set({ stage: "preparing", text });
  const cancel = new AbortController();
  const stopWatching = progress.subscribe(() => progress.get() ?? cancel.abort());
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
          report({ stage: "signing", text });
        },
        onSignature: (signature) => report({ stage: "pending", text, signature }),
      },
    );
    started.set("");
    report({ stage: "confirmed", text: "The pool is open, and you are its manager." });
    return pool;
  } catch (error) {
    const { stage = "preparing" } = progress.get() ?? {};
    const rest = stage === "preparing" ? "" : ` ${RESUME}`;
    if (error instanceof SendError) {
      const { outcome, signature } = error;
      const why = outcome === "failed" ? explain(error) : text;
      report({ stage: outcome, text: why + rest, signature });
    } else if (stage === "signing" && isDeclined(error)) {
      report({ stage: "declined", text: text + rest });
    } else {
      report({ stage: "failed", text: explain(error) + rest });
    }
    return undefined;
  } finally {
    stopWatching();
    void queries.invalidateQueries();
  }
}
