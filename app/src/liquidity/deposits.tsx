import {
  formatAmount,
  quoteAddLiquidity,
  quoteAddProportional,
  quoteDepositValue,
  sharesForAmount,
  VALUE_DECIMALS,
} from "@uamm/sdk";
import type { ReactElement } from "react";
import { attemptAmount } from "../chain/attempt";
import { listed, type Market, showValue, type Token } from "../chain/market";
import { useBalances } from "../chain/queries";
import { readAmount } from "../lib/amount";
import { listOf, tokens } from "../lib/format";
import { useForm } from "../lib/place";
import { spendable } from "../trade/funds";
import { LinkedFields } from "../trade/LinkedFields";
import { useSlippageBps } from "../trade/SlippageLimit";
import { TokenField } from "../trade/TokenField";
import { useTyped } from "../trade/useTyped";
import { AmountField } from "../ui/AmountField";
import { Choice } from "../ui/Choice";
import { Fact } from "../ui/Facts";
import { Lines, LiquidityForm } from "./LiquidityForm";

interface Props {
  market: Market;
}

const TYPED_VALUE_DECIMALS = 6;
/** The most by which the dearest token's price may be a multiple of the cheapest one's. */
const LIKE_PRICES = 1.1;

/** The paper splits a value into the same number of each token, which suits tokens of like price. */
function hasLikePrices({ tokens }: Market): boolean {
  const prices = tokens.map(({ price }) => price?.fair ?? NaN);
  return Math.max(...prices) <= Math.min(...prices) * LIKE_PRICES;
}

/** Any one amount is typed, and the others follow the reserves. */
export function DepositInProportion({ market }: Props): ReactElement {
  const { snapshot } = market;
  const slippageBps = useSlippageBps();
  const balances = useBalances(market.pool);
  const typed = useTyped(market);
  const amount = readAmount(typed.text, typed.token.decimals);
  const outcome = attemptAmount(
    amount.atoms ?? 0n,
    (atoms) => {
      const shares = atoms ? sharesForAmount(snapshot, typed.token.index, atoms) : 0n;
      return quoteAddProportional(snapshot, { shares, slippageBps });
    },
    (atoms) => tokens(atoms, typed.token),
  );

  /** The token that runs out first sets the largest deposit. */
  const fillLargest = (): void => {
    if (!balances) return;
    const part = (token: Token): number =>
      token.reserve > 0n ? Number(spendable(balances, token)) / Number(token.reserve) : Infinity;
    const scarcest = market.tokens.reduce((a, b) => (part(b) < part(a) ? b : a));
    typed.setText(formatAmount(spendable(balances, scarcest), scarcest.decimals), scarcest);
  };

  return (
    <LiquidityForm market={market} verb="Deposit" {...outcome} mistyped={Boolean(amount.error)}>
      <LinkedFields
        market={market}
        typed={typed}
        amount={amount}
        amounts={outcome.quote?.amounts}
        onMax={fillLargest}
      />
    </LiquidityForm>
  );
}

export function DepositByValue({ market }: Props): ReactElement {
  const { snapshot } = market;
  const slippageBps = useSlippageBps();
  const { text, setText } = useTyped(market);
  const { fields, change } = useForm();
  const canSplitEqually = hasLikePrices(market);
  const split =
    canSplitEqually && fields.split === "equalAmounts" ? "equalAmounts" : "poolProportions";
  const { atoms = 0n, error } = readAmount(text, TYPED_VALUE_DECIMALS);
  const value = atoms * 10n ** BigInt(VALUE_DECIMALS - TYPED_VALUE_DECIMALS);
  const outcome = attemptAmount(
    value,
    (value) => quoteDepositValue(snapshot, { value, split, slippageBps }),
    (value) => showValue(market, value),
  );
  return (
    <LiquidityForm
      market={market}
      verb="Deposit"
      isPriced={split === "equalAmounts"}
      {...outcome}
      mistyped={Boolean(error)}
    >
      <AmountField
        label="Value to deposit"
        unit={market.currency ? "USD" : "Quote currency"}
        text={text}
        onText={setText}
        error={error}
      />
      {canSplitEqually && (
        <Choice
          label="How to split the value"
          options={[
            ["poolProportions", "Pool’s proportions"],
            ["equalAmounts", "Same number of each"],
          ]}
          value={split}
          onChange={(split) => change({ split })}
        />
      )}
      {outcome.quote && (
        <dl className="facts">
          <Fact label="You deposit">
            <Lines lines={listed(market, outcome.quote.amounts)} />
          </Fact>
        </dl>
      )}
    </LiquidityForm>
  );
}

export function DepositAnyMix({ market }: Props): ReactElement {
  const slippageBps = useSlippageBps();
  const form = useForm();
  const nameOf = ({ index }: Token): string => `amount${index + 1}`;
  const fields = market.tokens.map((token) => {
    const text = form.fields[nameOf(token)] ?? "";
    return { token, text, amount: readAmount(text, token.decimals) };
  });
  const amounts = fields.map(({ amount }) => amount.atoms ?? 0n);
  // A mix that is too large shrinks as a whole, measured by its largest amount.
  const largest = amounts.reduce((a, b) => (b > a ? b : a), 1n);
  const scaled = (to: bigint): bigint[] => amounts.map((atoms) => (atoms * to) / largest);
  const outcome = attemptAmount(
    largest,
    (to) => quoteAddLiquidity(market.snapshot, { amounts: scaled(to), slippageBps }),
    (to) => listOf(listed(market, scaled(to))),
  );
  return (
    <LiquidityForm
      market={market}
      verb="Deposit"
      isPriced
      {...outcome}
      mistyped={fields.some(({ amount }) => amount.error)}
    >
      <div className="stack tight">
        {fields.map((field) => (
          <TokenField
            key={field.token.mint}
            small
            market={market}
            label={`${field.token.symbol} amount`}
            onText={(text) => form.change({ [nameOf(field.token)]: text })}
            {...field}
          />
        ))}
      </div>
    </LiquidityForm>
  );
}

export function DepositOneToken({ market }: Props): ReactElement {
  const slippageBps = useSlippageBps();
  const { token, text, setText, pick } = useTyped(market);
  const amount = readAmount(text, token.decimals);
  const outcome = attemptAmount(
    amount.atoms ?? 0n,
    (atoms) => {
      const amounts = market.tokens.map((other) => (other === token ? atoms : 0n));
      return quoteAddLiquidity(market.snapshot, { amounts, slippageBps });
    },
    (atoms) => tokens(atoms, token),
  );
  return (
    <LiquidityForm
      market={market}
      verb="Deposit"
      isPriced
      {...outcome}
      mistyped={Boolean(amount.error)}
    >
      <TokenField
        market={market}
        token={token}
        label="Amount to deposit"
        text={text}
        amount={amount}
        onText={setText}
        picker={{ purpose: "Token to deposit", onPick: pick }}
      />
    </LiquidityForm>
  );
}
