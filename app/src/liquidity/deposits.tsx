import {
  formatAmount,
  quoteAddLiquidity,
  quoteAddProportional,
  quoteDepositValue,
  sharesForAmount,
  type Split,
  VALUE_DECIMALS,
} from "@uamm/sdk";
import { type ReactElement, useState } from "react";
import { type Market, type Token, tokenAt } from "../chain/market";
import { useBalances } from "../chain/queries";
import { readAmount } from "../lib/amount";
import { attempt } from "../trade/attempt";
import { spendable } from "../trade/funds";
import { useSlippageBps } from "../trade/SlippageLimit";
import { TokenField } from "../trade/TokenField";
import { AmountField } from "../ui/AmountField";
import { Choice } from "../ui/Choice";
import { Fact } from "../ui/Facts";
import { Lines, LiquidityForm, listed } from "./LiquidityForm";

interface Props {
  market: Market;
}

const TYPED_VALUE_DECIMALS = 6;

/** Any one amount is typed, and the others follow the reserves. */
export function DepositInProportion({ market }: Props): ReactElement {
  const { snapshot } = market;
  const slippageBps = useSlippageBps();
  const balances = useBalances(market.pool);
  const [typed, setTyped] = useState({ index: 0, text: "" });
  const amount = readAmount(typed.text, tokenAt(market.tokens, typed.index).decimals);
  const outcome = attempt(() => {
    const shares = amount.atoms ? sharesForAmount(snapshot, typed.index, amount.atoms) : 0n;
    return quoteAddProportional(snapshot, { shares, slippageBps });
  });

  /** The token that runs out first sets the largest deposit. */
  const fillLargest = (): void => {
    if (!balances) return;
    const part = (token: Token): number =>
      token.reserve > 0n ? Number(spendable(balances, token)) / Number(token.reserve) : Infinity;
    const scarcest = market.tokens.reduce((a, b) => (part(b) < part(a) ? b : a));
    setTyped({
      index: scarcest.index,
      text: formatAmount(spendable(balances, scarcest), scarcest.decimals),
    });
  };

  return (
    <LiquidityForm
      market={market}
      verb="Deposit"
      {...outcome}
      mistyped={Boolean(amount.error)}
      onConfirmed={() => setTyped({ index: 0, text: "" })}
    >
      <div className="stack tight">
        {market.tokens.map((token) => {
          const atoms = outcome.quote?.amounts[token.index];
          const shown =
            token.index === typed.index
              ? { text: typed.text, amount }
              : { text: atoms ? formatAmount(atoms, token.decimals) : "", amount: { atoms } };
          return (
            <TokenField
              key={token.mint}
              small
              market={market}
              token={token}
              label={`${token.symbol} amount`}
              onText={(text) => setTyped({ index: token.index, text })}
              onMax={fillLargest}
              {...shown}
            />
          );
        })}
      </div>
    </LiquidityForm>
  );
}

export function DepositByValue({ market }: Props): ReactElement {
  const { snapshot } = market;
  const slippageBps = useSlippageBps();
  const [text, setText] = useState("");
  const [split, setSplit] = useState<Split>("poolProportions");
  const { atoms = 0n, error } = readAmount(text, TYPED_VALUE_DECIMALS);
  const value = atoms * 10n ** BigInt(VALUE_DECIMALS - TYPED_VALUE_DECIMALS);
  const outcome = attempt(() => quoteDepositValue(snapshot, { value, split, slippageBps }));
  return (
    <LiquidityForm
      market={market}
      verb="Deposit"
      {...outcome}
      mistyped={Boolean(error)}
      onConfirmed={() => setText("")}
    >
      <AmountField
        label="Value to deposit"
        unit={market.currency ? "USD" : "Quote currency"}
        text={text}
        onText={setText}
        error={error}
      />
      <Choice
        label="How to split the value"
        options={[
          ["poolProportions", "Pool’s proportions"],
          ["equalAmounts", "Same number of each"],
        ]}
        value={split}
        onChange={setSplit}
      />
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
  const [texts, setTexts] = useState<Record<number, string>>({});
  const fields = market.tokens.map((token) => {
    const text = texts[token.index] ?? "";
    return { token, text, amount: readAmount(text, token.decimals) };
  });
  const amounts = fields.map(({ amount }) => amount.atoms ?? 0n);
  const outcome = attempt(() => quoteAddLiquidity(market.snapshot, { amounts, slippageBps }));
  return (
    <LiquidityForm
      market={market}
      verb="Deposit"
      {...outcome}
      mistyped={fields.some(({ amount }) => amount.error)}
      onConfirmed={() => setTexts({})}
    >
      <div className="stack tight">
        {fields.map((field) => (
          <TokenField
            key={field.token.mint}
            small
            market={market}
            label={`${field.token.symbol} amount`}
            onText={(text) => setTexts({ ...texts, [field.token.index]: text })}
            {...field}
          />
        ))}
      </div>
    </LiquidityForm>
  );
}

export function DepositOneToken({ market }: Props): ReactElement {
  const slippageBps = useSlippageBps();
  const [index, setIndex] = useState(0);
  const [text, setText] = useState("");
  const token = tokenAt(market.tokens, index);
  const amount = readAmount(text, token.decimals);
  const amounts = market.tokens.map((other) => (other === token ? (amount.atoms ?? 0n) : 0n));
  const outcome = attempt(() => quoteAddLiquidity(market.snapshot, { amounts, slippageBps }));
  return (
    <LiquidityForm
      market={market}
      verb="Deposit"
      {...outcome}
      mistyped={Boolean(amount.error)}
      onConfirmed={() => setText("")}
    >
      <TokenField
        market={market}
        token={token}
        label="Amount to deposit"
        text={text}
        amount={amount}
        onText={setText}
        picker={{ purpose: "Token to deposit", onPick: setIndex }}
      />
    </LiquidityForm>
  );
}
