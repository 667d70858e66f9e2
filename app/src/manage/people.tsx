// Who runs a pool: its keeper, and its next manager.

import type { Address, Instruction, TransactionSigner } from "@solana/kit";
import type { Pool } from "@uamm/sdk";
import {
  getAcceptManagerInstruction,
  getProposeManagerInstruction,
  getSetKeeperInstruction,
} from "@uamm/sdk/program";
import { type ReactElement, useState } from "react";
import type { Market } from "../chain/market";
import { KeeperFile } from "../pool/KeeperFile";
import { liveProposal } from "../pool/settings";
import { Action } from "../trade/Action";
import { AddressText } from "../ui/AddressText";
import { Fact } from "../ui/Facts";
import { Notice } from "../ui/Notice";
import { addressFault, keeperFault, NOBODY } from "./addresses";
import { Field } from "./Field";

type Naming = (pool: Pool, manager: TransactionSigner, address: string) => Instruction;

const namingKeeper: Naming = (pool, manager, keeper) =>
  getSetKeeperInstruction({ manager, pool: pool.address, keeper: keeper as Address }, pool);

const offering: Naming = (pool, manager, to) =>
  getProposeManagerInstruction({ manager, pool: pool.address, newManager: to as Address }, pool);

interface RoleProps {
  pool: Pool;
  naming: Naming;
  /** Who has the role now, and the label beside them. */
  present: readonly [label: string, address: Address | null];
  field: string;
  faultOf: (text: string) => string | undefined;
  /** The words of the buttons that give the role and take it away. */
  verbs: readonly [give: string, remove: string];
}

/** Gives a role to a typed address, or to nobody. */
function Role({ pool, naming, present, field, faultOf, verbs }: RoleProps): ReactElement {
  const [typed, setTyped] = useState("");
  const [[label, holder], [give, remove], text] = [present, verbs, typed.trim()];
  const fault = text ? faultOf(text) : undefined;
  const to = (address: string) => (manager: TransactionSigner) => ({
    instructions: [naming(pool, manager, address)],
  });
  return (
    <>
      {holder && (
        <dl className="facts stacked">
          <Fact label={label}>
            <AddressText full what={`address: ${label}`} text={holder} />
          </Fact>
        </dl>
      )}
      <Field isAddress label={field} text={typed} onText={setTyped} fault={fault} />
      <div className="row wrap">
        <Action
          summary={`${give}: ${text}.`}
          build={text && !fault ? to(text) : undefined}
          onConfirmed={() => setTyped("")}
        >
          {give}
        </Action>
        {holder && (
          <Action summary={`${remove}.`} build={to(NOBODY)}>
            {remove}
          </Action>
        )}
      </div>
    </>
  );
}

export function KeeperCard({ market: { pool, guard } }: { market: Market }): ReactElement {
  return (
    <section className="card" aria-label="Keeper">
      <h2>Keeper</h2>
      <p className="hint">
        {guard === "off"
          ? "The guard is off, so a keeper does nothing until you propose a depth and a life for it."
          : "The guard works only while uamm keeper runs with this key."}{" "}
        A new keeper takes over at once.
      </p>
      <Role
        pool={pool}
        naming={namingKeeper}
        present={["Keeper", pool.keeper]}
        field="The keeper’s address"
        faultOf={(text) => keeperFault(text, pool.manager)}
        verbs={["Name the keeper", "Remove the keeper"]}
      />
      {guard !== "off" && <KeeperFile pool={pool} />}
    </section>
  );
}

export function HandOverCard({ market: { pool } }: { market: Market }): ReactElement {
  return (
    <section className="card" aria-label="Hand the pool on">
      <h2>Hand the pool on</h2>
      <p className="hint">
        You stay its manager until the other wallet accepts, on this page. Fees that you have not
        collected by then go with the pool.
      </p>
      <Role
        pool={pool}
        naming={offering}
        present={["Offered to", pool.pendingManager]}
        field="The new manager’s address"
        faultOf={(text) => (text === pool.manager ? "You manage it already." : addressFault(text))}
        verbs={["Offer the pool", "Cancel the offer"]}
      />
    </section>
  );
}

/** For the wallet that a pool is offered to. It takes over the keeper and any proposal too. */
export function OfferCard({ market }: { market: Market }): ReactElement {
  const { pool } = market;
  /** The keeper that they chose to keep. The old manager can name another until the last moment. */
  const [trusted, setTrusted] = useState<string>();
  const keeps = pool.keeper !== null && trusted === pool.keeper;
  const accepting = (signer: TransactionSigner): { instructions: Instruction[] } => ({
    instructions: [
      getAcceptManagerInstruction({ pendingManager: signer, pool: pool.address }, pool),
      namingKeeper(pool, signer, keeps ? trusted : NOBODY),
    ],
  });
  return (
    <section className="card" aria-label="The offer">
      <h2>This pool is offered to you</h2>
      {pool.keeper && (
        <Notice tone="warn" title="It comes with the old manager’s keeper">
          <AddressText full what="keeper’s address" text={pool.keeper} /> can stop the pool’s trades
          or remove its spread. Accepting here removes it, unless you choose to keep it.
          <label className="check">
            <input
              type="checkbox"
              checked={keeps}
              onChange={(event) => setTrusted((event.target.checked && pool.keeper) || undefined)}
            />
            Keep this keeper: I hold its key, or trust who does
          </label>
        </Notice>
      )}
      {liveProposal(market) && (
        <p>
          The pending proposal below stays too. Once the pool is yours, only you can apply it, and
          you can cancel it.
        </p>
      )}
      <div className="row wrap">
        <Action primary summary="Become the pool’s manager." build={accepting}>
          Accept the pool
        </Action>
      </div>
    </section>
  );
}
