import type { ReactElement } from "react";
import type { Market } from "../chain/market";
import { duration } from "../lib/format";
import { href } from "../lib/place";
import { AddressText } from "../ui/AddressText";
import { Fact } from "../ui/Facts";
import { KeeperFile } from "./KeeperFile";
import { describeSettings, liveProposal } from "./settings";

export function FactsOf({ described }: { described: Record<string, string> }): ReactElement[] {
  return Object.entries(described).map(([label, text]) => (
    <Fact key={label} label={label}>
      {text}
    </Fact>
  ));
}

export function PoolSettings({ market }: { market: Market }): ReactElement {
  const { pool } = market;
  const addresses = {
    Manager: pool.manager,
    "Offered to": pool.pendingManager,
    Keeper: pool.keeper,
    "Share mint": pool.shareMint,
  };
  return (
    <section className="card" aria-label="Settings">
      <div className="card-head">
        <h2>Settings</h2>
        <a href={href("manage", pool.address)}>Manage</a>
      </div>
      <dl className="facts">
        <FactsOf described={describeSettings(pool)} />
        <Fact label="Notice of a change" tone={pool.timelock === 0 ? "warn" : undefined}>
          {pool.timelock === 0 ? "None" : duration(pool.timelock)}
        </Fact>
        <Fact label="Pending change">
          {liveProposal(market)
            ? "See above"
            : pool.proposal
              ? "None: the last one lapsed"
              : "None"}
        </Fact>
        {Object.entries(addresses).map(
          ([label, address]) =>
            address && (
              <Fact key={label} label={label}>
                <AddressText what={`address: ${label}`} text={address} />
              </Fact>
            ),
        )}
      </dl>
      {market.guard !== "off" && <KeeperFile pool={pool} />}
    </section>
  );
}
