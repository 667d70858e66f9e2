import { formatAmount, quoteRemoveLiquidity, quoteRemoveOne } from "@uamm/sdk";
import { type ReactElement, useState } from "react";
import { attemptAmount } from "../chain/attempt";
import { type Market, SHARES, showValue } from "../chain/market";
import { useBalances } from "../chain/queries";
import { readAmount } from "../lib/amount";
import { tokens } from "../lib/format";
import { useSlippageBps } from "../trade/SlippageLimit";
import { TokenPicker } from "../trade/TokenField";
import { useTyped } from "../trade/useTyped";
import { cannotMove } from "../trade/wording";
import { AmountField } from "../ui/AmountField";
import { Choice } from "../ui/Choice";
import type { FormQuote } from "./costs";
import { LiquidityForm } from "./LiquidityForm";

const PERCENTAGES = [25, 50, 75, 100];

/** Burns shares for a part of every token, or for one token alone. */
export function Withdraw({
  market,
  inOneToken,
}: {
  market: Market;
  inOneToken: boolean;
}): ReactElement {
  const slippageBps = useSlippageBps();
  const held = useBalances(market.pool)?.shares;
  const { token, text, setText, pick } = useTyped(market);
  const [givenUp, setGivenUp] = useState<readonly number[]>([]);

  const { atoms: shares = 0n, error } = readAmount(text, SHARES.decimals);
  const stuck = market.tokens.filter(({ refusal }) => refusal && cannotMove(refusal));
  // A token that can move again is no longer given up, whatever was ticked.
  const forgo = stuck.map(({ index }) => index).filter((index) => givenUp.includes(index));
  const outcome = attemptAmount<FormQuote>(
    shares,
    (shares) =>
      inOneToken
        ? quoteRemoveOne(market.snapshot, { shares, asset: token.index, slippageBps })
        : quoteRemoveLiquidity(market.snapshot, { shares, forgo, slippageBps }),
    (shares) => tokens(shares, SHARES),
  );
  const part = (percentage: number): bigint => ((held ?? 0n) * BigInt(percentage)) / 100n;
  const fill = (percentage: number): void =>
    setText(formatAmount(part(percentage), SHARES.decimals));

  return (
    <LiquidityForm
      market={market}
      verb="Withdraw"
      isPriced={inOneToken}
      {...outcome}
      mistyped={Boolean(error)}
    >
      <AmountField
        label="Shares to withdraw"
        unit="Shares"
        worth={
          shares && market.totalValue
            ? `≈ ${showValue(market, (market.totalValue * shares) / market.pool.supply)}`
            : undefined
        }
        text={text}
        onText={setText}
        error={error}
        balance={held === undefined ? undefined : { atoms: held, decimals: SHARES.decimals }}
        onMax={() => fill(100)}
      />
      {Boolean(held) && (
        <Choice
          label="Part of your shares"
          options={PERCENTAGES.map((percentage) => [percentage, `${percentage}%`] as const)}
          value={PERCENTAGES.find((percentage) => shares > 0n && part(percentage) === shares) ?? 0}
          onChange={fill}
        />
      )}
      {inOneToken ? (
        <div className="row apart">
          <span className="hint">Receive it all in</span>
          <TokenPicker market={market} token={token} purpose="Token to receive" onPick={pick} />
        </div>
      ) : (
        stuck.map(({ index, symbol }) => (
          <label key={index} className="check">
            <input
              type="checkbox"
              checked={forgo.includes(index)}
              onChange={(event) =>
                setGivenUp(
                  event.target.checked
                    ? [...forgo, index]
                    : forgo.filter((other) => other !== index),
                )
              }
            />
            Give up these shares’ {symbol} for good, and withdraw the rest
          </label>
        ))
      )}
    </LiquidityForm>
  );
}
