import type { ReactElement } from "react";
import type { Market } from "../chain/market";
import { PoolSummary } from "../history/PoolFigures";
import { listOf } from "../lib/format";
import { amendPlace, useForm } from "../lib/place";
import { AtRisk } from "../pool/AtRisk";
import { transferFeeOf } from "../pool/issuers";
import { Reserves } from "../pool/Reserves";
import { PoolWarnings } from "../provider/PoolWarnings";
import { PositionCard } from "../provider/PositionCard";
import { RiskCard, ToRisks } from "../provider/RiskCard";
import { TradeCard } from "../trade/TradeCard";
import { Choice } from "../ui/Choice";
import { Notice } from "../ui/Notice";
import { DepositAnyMix, DepositByValue, DepositInProportion, DepositOneToken } from "./deposits";
import { NEARLY_EMPTY } from "./Proportional";
import { Withdraw } from "./withdrawals";

/** A way to deposit or to withdraw, by its name in the URL. */
interface Way {
  id: string;
  name: string;
  Form: (props: { market: Market }) => ReactElement;
  hint: string;
}

type Ways = [Way, ...Way[]];

const PROPORTIONAL_DEPOSITS: Ways = [
  {
    id: "proportion",
    name: "In proportion",
    Form: DepositInProportion,
    hint: "Every token, in the pool’s own proportions. The pool charges nothing for it.",
  },
  {
    id: "value",
    name: "By value",
    Form: DepositByValue,
    hint: "Name a value, and the fair prices turn it into an amount of each token.",
  },
];
const PRICED_DEPOSITS: Ways = [
  {
    id: "mix",
    name: "Any mix",
    Form: DepositAnyMix,
    hint: "Any amounts. The part that is out of proportion is priced like a swap.",
  },
  {
    id: "deposit-one",
    name: "One token",
    Form: DepositOneToken,
    hint: "A single token. The part that stands in for the others is priced like a swap.",
  },
];
const WITHDRAWALS: Ways = [
  {
    id: "withdraw",
    name: "Pro rata",
    Form: (props) => <Withdraw {...props} inOneToken={false} />,
    hint: "Your part of every token, even while the pool is paused. The pool charges nothing for it.",
  },
  {
    id: "withdraw-one",
    name: "One token",
    Form: (props) => <Withdraw {...props} inOneToken />,
    hint: "A single token. Your part of the others is priced like a swap.",
  },
];

function transferFees({ tokens }: Market): string {
  const fees = tokens.flatMap((token) => {
    const fee = transferFeeOf(token);
    return fee ? [`${token.symbol} (${fee})`] : [];
  });
  return fees.length > 0 ? `The issuer takes a fee from each transfer of ${listOf(fees)}.` : "";
}

export function LiquidityPage({ market }: { market: Market }): ReactElement {
  const { fields } = useForm();
  const isNearlyEmpty = market.pool.supply < NEARLY_EMPTY;
  const deposits: Ways = isNearlyEmpty
    ? PRICED_DEPOSITS
    : [...PROPORTIONAL_DEPOSITS, ...PRICED_DEPOSITS];
  const way = [...deposits, ...WITHDRAWALS].find(({ id }) => id === fields.way) ?? deposits[0];
  const isDeposit = deposits.includes(way);
  const ways = isDeposit ? deposits : WITHDRAWALS;
  // An amount means something else in another way, so it does not carry over.
  const choose = (id: string): void => amendPlace({ fields: { way: id } });
  return (
    <>
      <PoolWarnings market={market} />
      <div className="columns">
        <div className="stack">
          <TradeCard market={market} page="liquidity" title="Liquidity">
            <Choice
              large
              label="Deposit or withdraw"
              options={[
                [deposits[0].id, "Deposit"],
                [WITHDRAWALS[0].id, "Withdraw"],
              ]}
              value={ways[0].id}
              onChange={choose}
            />
            <Choice
              label={isDeposit ? "Way to deposit" : "Way to withdraw"}
              options={ways.map(({ id, name }) => [id, name] as const)}
              value={way.id}
              onChange={choose}
            />
            <p className="hint">
              {way.hint} {transferFees(market)}
            </p>
            {isNearlyEmpty && isDeposit && (
              <Notice tone="warn" title="This pool is nearly empty">
                Its proportions cannot be trusted, so deposits in proportion are not offered.
                Deposit a like worth of each token.
              </Notice>
            )}
            {isDeposit && <AtRisk market={market} />}
            {isDeposit && <ToRisks />}
            <way.Form market={market} />
          </TradeCard>
          <div className="two-columns-only">
            <Reserves market={market} />
          </div>
        </div>
        <div className="stack">
          <PoolSummary market={market} />
          <PositionCard market={market} />
          <RiskCard market={market} />
        </div>
      </div>
    </>
  );
}
