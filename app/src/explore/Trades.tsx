import type { ReactElement } from "react";
import { type Market, tokenAt } from "../chain/market";
import { useTrades } from "../chain/queries";
import { abbreviate, dateTime, duration, tokens } from "../lib/format";
import { SignatureText } from "../trade/Toast";

export function Trades({ market }: { market: Market }): ReactElement {
  const { data: trades, failureReason } = useTrades(market.pool);
  const absence = (): string => {
    if (trades) return "No recent swap.";
    return failureReason ? "The RPC did not give the trades. Trying again…" : "Reading the trades…";
  };
  return (
    <section className="card" aria-label="Recent trades">
      <h2>Recent trades</h2>
      {trades?.length ? (
        <table>
          <thead>
            <tr>
              <th>When</th>
              <th>Paid</th>
              <th>Received</th>
              <th className="wide-only">Trader</th>
              <th className="wide-only">Signature</th>
            </tr>
          </thead>
          <tbody>
            {trades.map(({ signature, time, trader, sell, buy, input, output }, position) => (
              <tr key={`${signature}/${position}`}>
                <td title={time === null ? undefined : dateTime(Number(time))}>
                  {time === null
                    ? "Unknown"
                    : `${duration(Math.max(Number(market.snapshot.now - time), 0))} ago`}
                </td>
                <td>{tokens(input.sent, tokenAt(market.tokens, sell))}</td>
                <td>{tokens(output.received, tokenAt(market.tokens, buy))}</td>
                <td className="wide-only">
                  <code title={trader}>{abbreviate(trader)}</code>
                </td>
                <td className="wide-only">
                  <SignatureText signature={signature} />
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      ) : (
        <p className="hint">{absence()}</p>
      )}
    </section>
  );
}
