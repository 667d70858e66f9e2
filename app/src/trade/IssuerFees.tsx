import type { Transfer } from "@uamm/sdk";
import type { ReactElement } from "react";
import type { Token } from "../chain/market";
import { percent, tokens } from "../lib/format";
import { Fact } from "../ui/Facts";

/** A line for each transfer that its token's issuer charges for. */
export function IssuerFees({
  transfers,
  inset,
}: {
  transfers: readonly (readonly [Token, Transfer])[];
  inset?: boolean;
}): ReactElement[] {
  return transfers
    .filter(([, { sent, received }]) => sent > received)
    .map(([token, { sent, received }]) => (
      <Fact
        key={token.mint}
        label="Issuer’s transfer fee"
        note={percent(1 - Number(received) / Number(sent))}
        tone="warn"
        inset={inset}
      >
        {tokens(sent - received, token)}
      </Fact>
    ));
}
