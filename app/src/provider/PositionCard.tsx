import { type Position, positionOf } from "@uamm/sdk";
import type { ReactElement } from "react";
import { listed, type Market, SHARES, showWorth } from "../chain/market";
import { useLedger, useOwner } from "../chain/queries";
import { percent, shortAmount, tokens } from "../lib/format";
import { Fact } from "../ui/Facts";
import { ResultStats, showKnown } from "./Result";

const GAPS_EXPLAINED: Record<Position["gaps"][number], string> = {
  HistoryMissing:
    "The change is unknown, as the RPC does not have all of this wallet’s history. One with a full archive can show it.",
  SharesTransferred: "The change is unknown, as shares were sent to or from this wallet.",
};

function explanation(position: Position): string {
  const { gaps, priceMoves, shares, receivedShares, isEstimate, isEarnedEstimate } = position;
  if (gaps[0]) return GAPS_EXPLAINED[gaps[0]];
  const [isUnknown, isRough] = [priceMoves === null, isEstimate || isEarnedEstimate];
  return [
    `“Earned by the pool” is your result against holding the tokens behind your shares${shares > 0n ? ", at today’s prices" : ""}, after the costs of your deposits and withdrawals.`,
    isUnknown || isRough
      ? "A deposit or a withdrawal of yours left no full record of its prices. It was made with another tool, or while a price was stale."
      : "Deposits and withdrawals count at their worth when you made them.",
    isRough && "Figures with ≈ rest on the pool’s history and fee, and on stablecoins at $1.",
    isUnknown && "What cannot be estimated is unknown.",
    receivedShares > 0n && "Shares that were sent to this wallet are left out of the change.",
  ]
    .filter(Boolean)
    .join(" ");
}

function Holdings({ market, position }: { market: Market; position: Position }): ReactElement {
  const { shares, tokens: amounts, isEstimate } = position;
  const moves = [
    ["Deposited", position.deposited, position.depositedValue],
    ["Withdrawn", position.withdrawn, position.withdrawnValue],
  ] as const;
  return (
    <>
      <ResultStats result={position} currency={market.currency} />
      <dl className="facts">
        {moves.map(([label, moved, value], index) => (
          <Fact key={label} label={label} note={listed(market, moved).join(" + ")} ruled={!index}>
            {showKnown(value, market.currency, { isEstimate: isEstimate && value !== 0n })}
          </Fact>
        ))}
        {shares > 0n && (
          <>
            <Fact
              label="Shares"
              note={`${percent(Number(shares) / Number(market.pool.supply))} of the pool`}
            >
              {shortAmount(shares, SHARES.decimals)}
            </Fact>
            {market.tokens.map((token) => (
              <Fact
                key={token.mint}
                label={token.symbol}
                note={showWorth(market, token, amounts[token.index])}
                inset
              >
                {tokens(amounts[token.index] ?? 0n, token)}
              </Fact>
            ))}
          </>
        )}
      </dl>
      <p className="hint">{explanation(position)}</p>
    </>
  );
}

/** Every figure here is worked out from the page's one snapshot. */
export function PositionCard({ market }: { market: Market }): ReactElement {
  const owner = useOwner();
  const { data: ledger, failureReason } = useLedger(market.pool);
  const position = ledger && positionOf(market.snapshot, ledger);
  const hasAny = position !== undefined && ledger?.isUsed;
  const absence = (): string => {
    if (!owner)
      return "Connect a wallet to see what your shares are worth, and what they have earned.";
    if (position)
      return "You hold no shares of this pool. A deposit earns a part of every swap’s fee.";
    return failureReason
      ? "The RPC did not give your position. Trying again…"
      : "Reading your position…";
  };
  return (
    <section className="card" aria-label="Your position">
      <div className="row">
        <h2>Your position</h2>
        {hasAny && position.shares === 0n && <span className="badge">Closed</span>}
      </div>
      {hasAny ? (
        <Holdings market={market} position={position} />
      ) : (
        <p className="hint">{absence()}</p>
      )}
    </section>
  );
}
