import type { ReactElement } from "react";
import type { Market } from "../chain/market";
import { dateTime, duration } from "../lib/format";
import { AddressText } from "../ui/AddressText";
import { Fact } from "../ui/Facts";
import { Notice } from "../ui/Notice";
import { describeSettings, pendingChanges } from "./settings";

export function FactsOf({ described }: { described: Record<string, string> }): ReactElement[] {
  return Object.entries(described).map(([label, text]) => (
    <Fact key={label} label={label}>
      {text}
    </Fact>
  ));
}

export function PoolSettings({ market: { pool } }: { market: Market }): ReactElement {
  const addresses = {
    Manager: pool.manager,
    "Offered to": pool.pendingManager,
    "Share mint": pool.shareMint,
  };
  return (
    <section className="card" aria-label="Settings">
      <h2>Settings</h2>
      <dl className="facts">
        <FactsOf described={describeSettings(pool.settings)} />
        <Fact label="Notice of a change" tone={pool.timelock === 0 ? "warn" : undefined}>
          {pool.timelock === 0 ? "None" : duration(pool.timelock)}
        </Fact>
        <Fact label="Pending change">{pool.proposal ? "See above" : "None"}</Fact>
        {Object.entries(addresses).map(
          ([label, address]) =>
            address && (
              <Fact key={label} label={label}>
                <AddressText what={`address: ${label}`} text={address} />
              </Fact>
            ),
        )}
      </dl>
      <p className="hint">
        The manager can pause the pool and change these settings, but cannot move its reserves or
        stop a pro rata withdrawal.
      </p>
    </section>
  );
}

export function PendingChange({
  market: { pool, snapshot },
}: {
  market: Market;
}): ReactElement | null {
  if (!pool.proposal) return null;
  const { effectiveAt } = pool.proposal;
  const date = dateTime(Number(effectiveAt));
  const changes = pendingChanges(pool);
  return (
    <Notice
      tone="warn"
      title={
        effectiveAt > snapshot.now
          ? `The manager can apply these changes from ${date}`
          : `The manager can apply these changes at any moment (since ${date})`
      }
    >
      <ul>
        {changes.map(({ name, from, to }) => (
          <li key={name}>
            {name} from {from} to <strong>{to}</strong>
          </li>
        ))}
        {changes.length === 0 && <li>The proposal matches the settings that are shown here.</li>}
      </ul>
    </Notice>
  );
}
