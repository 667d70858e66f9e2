import type { Position } from "@uamm/sdk";
import type { ReactElement } from "react";
import { type Market, SHARES, showValue, showWorth, valueNumber } from "../chain/market";
import { useOwner, usePosition } from "../chain/queries";
import { percent, shortAmount, signedMoney, tokens } from "../lib/format";
import { Fact, Stat, toneOfGain } from "../ui/Facts";

const GAIN_EXPLAINED =
  "Against holding compares your position and all that you withdrew with all that you deposited, at today’s fair prices.";
const GAPS_EXPLAINED: Record<Position["gaps"][number], string> = {
  HistoryMissing:
    "The gain is unknown, as the RPC does not have all of this wallet’s history. One with a full archive can show it.",
  SharesTransferred: "The gain is unknown, as shares were sent to or from this wallet.",
};

function Holdings({ market, position }: { market: Market; position: Position }): ReactElement {
  const { shares, tokens: amounts, value } = position;
  const [gap] = position.gaps;
  const gain = position.gain === null ? undefined : valueNumber(position.gain);
  return (
    <>
      <dl className="stats">
        <Stat label="Value">{showValue(market, value)}</Stat>
        <Stat label="Against holding" tone={toneOfGain(gain ?? 0)}>
          {gain === undefined ? "Unknown" : signedMoney(gain, market.currency)}
        </Stat>
        <Stat label="Shares">{shortAmount(shares, SHARES.decimals)}</Stat>
        <Stat label="Part of the pool">{percent(Number(shares) / Number(market.pool.supply))}</Stat>
      </dl>
      <dl className="facts">
        {market.tokens.map((token) => (
          <Fact
            key={token.mint}
            label={token.symbol}
            note={showWorth(market, token, amounts[token.index])}
          >
            {tokens(amounts[token.index] ?? 0n, token)}
          </Fact>
        ))}
      </dl>
      <p className="hint">{gap ? GAPS_EXPLAINED[gap] : GAIN_EXPLAINED}</p>
    </>
  );
}

export function PositionCard({ market }: { market: Market }): ReactElement {
  const owner = useOwner();
  const { data: position, failureReason } = usePosition(market.snapshot);
  const absence = (): string => {
    if (!owner)
      return "Connect a wallet to see what your shares are worth, and your gain or loss against holding.";
    if (position)
      return "You hold no shares of this pool. A deposit earns a part of every swap’s fee.";
    return failureReason
      ? "The RPC did not give your position. Trying again…"
      : "Reading your position…";
  };
  return (
    <section className="card" aria-label="Your position">
      <h2>Your position</h2>
      {position?.shares ? (
        <Holdings market={market} position={position} />
      ) : (
        <p className="hint">{absence()}</p>
      )}
    </section>
  );
}
