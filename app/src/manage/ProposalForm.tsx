import { atRiskUnder, type Change, previewChanges } from "@uamm/sdk";
import { getProposeChangesInstruction } from "@uamm/sdk/program";
import { type ReactElement, useState } from "react";
import { type Market, marketOf } from "../chain/market";
import { duration } from "../lib/format";
import { Differences } from "../pool/Differences";
import { aboveFloors, showPart } from "../pool/exposure";
import { FeedWarnings } from "../pool/FeedWarnings";
import { liveProposal, settingsOf } from "../pool/settings";
import { TokenName } from "../pool/TokenParts";
import { Action } from "../trade/Action";
import { Fact } from "../ui/Facts";
import { Field } from "./Field";
import {
  type Edits,
  type Input,
  inputsOf,
  readProposal,
  SUFFIXES,
  targetInput,
  withReserves,
  withTargets,
} from "./proposal";
import { useAccountFaults } from "./useAccountFaults";

function showRisk(parts: number | null): string {
  return parts === null ? "No price" : showPart(parts);
}

function Preview({ market, changes }: { market: Market; changes: Change[] }): ReactElement {
  const { pool, snapshot } = market;
  const after = previewChanges(pool, changes);
  const parts =
    atRiskUnder(snapshot, changes) ?? aboveFloors(marketOf({ ...snapshot, pool: after }));
  const [from, to] = [showRisk(aboveFloors(market)), showRisk(parts)];
  return (
    <section className="notice info" aria-label="Preview">
      <div className="notice-text stack tight">
        <Differences pool={pool} changes={changes} />
        <dl className="facts">
          <Fact label="Part at risk">
            {from === to ? `${to}, as now` : `From ${from} to ${to}`}
          </Fact>
          <Fact label="Can be applied">
            {pool.timelock === 0 ? "At once" : `After ${duration(pool.timelock)}`}
          </Fact>
        </dl>
        {pool.timelock === 0 && (
          <p>With no timelock, providers are told that all of it is at risk.</p>
        )}
        <FeedWarnings assets={after.assets} />
        {liveProposal(market) && (
          <p>This replaces the pending proposal, and its wait starts again.</p>
        )}
      </div>
    </section>
  );
}

/** Every setting of the pool and of each token, of which those that are edited are proposed. */
export function ProposalForm({ market }: { market: Market }): ReactElement {
  const { pool, tokens } = market;
  const [edits, setEdits] = useState<Edits>({});
  const { changes, faults: typed } = readProposal(pool, edits);
  const { faults: found, isReading } = useAccountFaults(pool, changes);
  const faults = { ...found, ...typed };
  const isReady = changes.length > 0 && !isReading && Object.keys(faults).length === 0;

  const field = ({ id, label, measure, present }: Input, owner?: string): ReactElement => {
    const text = edits[id] ?? present;
    const onText = (to: string): void =>
      setEdits(
        measure === "tokens" ? withTargets(pool, edits, { [id]: to }) : { ...edits, [id]: to },
      );
    if (measure === "switch") {
      return (
        <label key={id} className="check whole-row">
          <input
            type="checkbox"
            checked={text !== ""}
            onChange={(event) => onText(event.target.checked ? "on" : "")}
          />
          {label}
        </label>
      );
    }
    const shown = { label, owner, text, onText, suffix: SUFFIXES[measure], fault: faults[id] };
    return <Field key={id} {...shown} isAddress={measure === "address"} />;
  };
  const reserves = tokens.map(({ reserve }) => reserve);
  const takeReserves = (): void => setEdits(withReserves(pool, edits, reserves));

  return (
    <section className="card" aria-label="Propose changes">
      <h2>Propose changes</h2>
      <p className="hint">
        Only what you edit is proposed. A percentage can also be typed in basis points, as in 5bp. A
        floor, a ceiling or a post’s life of 0 is none. A floor limits what providers can lose, but
        once a reserve is down to it, nobody can buy that token until some is sold back.
      </p>
      <div className="fields">
        {settingsOf(pool)
          .flatMap(inputsOf)
          .toSorted((a, b) => Number(a.measure === "switch") - Number(b.measure === "switch"))
          .map((input) => field(input))}
      </div>
      {tokens.map((token) => (
        <div key={token.mint} className="stack tight ruled" role="group" aria-label={token.symbol}>
          <TokenName token={token} />
          <div className="fields">
            {[
              targetInput(pool, token.index),
              ...settingsOf(pool, token.index).flatMap(inputsOf),
            ].map((input) => field(input, token.symbol))}
          </div>
        </div>
      ))}
      {isReading && <p className="hint">Checking the new account’s feed…</p>}
      {isReady && <Preview market={market} changes={changes} />}
      <div className="row wrap">
        <Action
          primary
          summary="Propose the changes."
          build={
            isReady
              ? (manager) => ({
                  instructions: [
                    getProposeChangesInstruction({ manager, pool: pool.address, changes }, pool),
                  ],
                })
              : undefined
          }
          onConfirmed={() => setEdits({})}
        >
          Propose
        </Action>
        <button type="button" className="button" onClick={takeReserves}>
          Use today’s reserves as targets
        </button>
        <button type="button" className="button" onClick={() => setEdits({})}>
          Undo edits
        </button>
      </div>
    </section>
  );
}
