import { type ReactElement, useState } from "react";
import type { Market } from "../chain/market";
import { PendingChange } from "../pool/PoolSettings";
import { Reserves } from "../pool/Reserves";
import { TradeCard } from "../trade/TradeCard";
import { Choice } from "../ui/Choice";
import { DepositAnyMix, DepositByValue, DepositInProportion, DepositOneToken } from "./deposits";
import { PositionCard } from "./PositionCard";
import { Withdraw } from "./withdrawals";

const DEPOSITS = {
  "In proportion": {
    Form: DepositInProportion,
    hint: "Every token, in the pool’s own proportions. There is no fee and no slippage.",
  },
  "By value": {
    Form: DepositByValue,
    hint: "Name a value, and the fair prices turn it into an amount of each token.",
  },
  "Any mix": {
    Form: DepositAnyMix,
    hint: "Any amounts. The part that is out of proportion is priced like a swap.",
  },
  "One token": {
    Form: DepositOneToken,
    hint: "A single token. The part that stands in for the others is priced like a swap.",
  },
};
const WITHDRAWALS = {
  "Pro rata":
    "Your part of every token. There is no fee, and it works even while the pool is paused.",
  "One token": "A single token. Your part of the others is priced like a swap.",
};

function waysOf<T extends string>(ways: Record<T, unknown>): [T, string][] {
  return (Object.keys(ways) as T[]).map((way) => [way, way]);
}

function DepositWays({ market }: { market: Market }): ReactElement {
  const [way, setWay] = useState<keyof typeof DEPOSITS>("In proportion");
  const { Form, hint } = DEPOSITS[way];
  return (
    <>
      <Choice label="Way to deposit" options={waysOf(DEPOSITS)} value={way} onChange={setWay} />
      <p className="hint">{hint}</p>
      <Form market={market} />
    </>
  );
}

function WithdrawalWays({ market }: { market: Market }): ReactElement {
  const [way, setWay] = useState<keyof typeof WITHDRAWALS>("Pro rata");
  return (
    <>
      <Choice label="Way to withdraw" options={waysOf(WITHDRAWALS)} value={way} onChange={setWay} />
      <p className="hint">{WITHDRAWALS[way]}</p>
      <Withdraw market={market} inOneToken={way === "One token"} />
    </>
  );
}

const DIRECTIONS = { Deposit: DepositWays, Withdraw: WithdrawalWays };

export function LiquidityPage({ market }: { market: Market }): ReactElement {
  const [direction, setDirection] = useState<keyof typeof DIRECTIONS>("Deposit");
  const Ways = DIRECTIONS[direction];
  return (
    <div className="columns">
      <TradeCard market={market} page="liquidity" title="Liquidity">
        <Choice
          large
          label="Deposit or withdraw"
          options={waysOf(DIRECTIONS)}
          value={direction}
          onChange={setDirection}
        />
        <Ways market={market} />
      </TradeCard>
      <div className="stack">
        <PendingChange market={market} />
        <PositionCard market={market} />
        <Reserves market={market} />
      </div>
    </div>
  );
}
