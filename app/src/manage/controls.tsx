// What a manager can do with no notice, beside naming people.

import { quoteCollectFees } from "@uamm/sdk";
import { getSetPausedInstruction } from "@uamm/sdk/program";
import type { ReactElement } from "react";
import { attempt } from "../chain/attempt";
import type { Market, PricedToken } from "../chain/market";
import { exactTokens, ppm, sentence } from "../lib/format";
import { Action } from "../trade/Action";

interface Props {
  market: Market;
}

export function PauseCard({ market: { pool } }: Props): ReactElement {
  const paused = { swaps: pool.swapsPaused, deposits: pool.depositsPaused };
  return (
    <section className="card" aria-label="Pause">
      <h2>Pause</h2>
      <p className="hint">
        Swaps include mixed deposits and one-token withdrawals. Nothing stops a pro rata withdrawal.
      </p>
      <div className="row wrap">
        {Object.entries(paused).map(([what, isPaused]) => {
          const words = `${isPaused ? "Resume" : "Pause"} ${what}`;
          const input = { ...paused, [what]: !isPaused, pool: pool.address };
          return (
            <Action
              key={what}
              summary={`${words}.`}
              build={(manager) => ({
                instructions: [getSetPausedInstruction({ ...input, manager }, pool)],
              })}
            >
              {words}
            </Action>
          );
        })}
      </div>
    </section>
  );
}

function Fees({ market, token }: Props & { token: PricedToken }): ReactElement {
  const { quote, refusal } = attempt(() =>
    quoteCollectFees(market.snapshot, { asset: token.index }),
  );
  const amount = exactTokens(quote?.transfer.received ?? token.managerFees, token);
  return (
    <li className="row apart wrap">
      <span>{amount}</span>
      {refusal ? (
        <span className="hint">{sentence(refusal.message)}</span>
      ) : (
        <Action summary={`Collect ${amount}.`} build={quote && (() => ({ quote }))}>
          Collect {token.symbol}
        </Action>
      )}
    </li>
  );
}

export function FeesCard({ market }: Props): ReactElement {
  const share = market.pool.settings.managerSharePpm;
  const owed = market.tokens.filter(({ managerFees }) => managerFees > 0n);
  return (
    <section className="card" aria-label="Your fees">
      <h2>Your fees</h2>
      <p className="hint">
        You get {share ? ppm(share) : "none"} of each swap’s fee.{" "}
        {owed.length === 0 && "There is nothing to collect."}
      </p>
      {owed.length > 0 && (
        <ul className="stack tight">
          {owed.map((token) => (
            <Fees key={token.mint} market={market} token={token} />
          ))}
        </ul>
      )}
    </section>
  );
}
