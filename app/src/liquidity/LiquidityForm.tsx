import type { ReactElement, ReactNode } from "react";
import type { Attempt } from "../chain/attempt";
import { listed, type Market, SHARES, showValue, tokenAt, worthOfAll } from "../chain/market";
import { type Funds, useBalances } from "../chain/queries";
import { exactTokens, listOf, money, percent, tokens } from "../lib/format";
import { spendable } from "../trade/funds";
import { IssuerFees } from "../trade/IssuerFees";
import { toneOfCost } from "../trade/loss";
import { NetworkCosts } from "../trade/NetworkCosts";
import { type Offer, TradeForm } from "../trade/TradeForm";
import { Fact } from "../ui/Facts";
import { costOf, type FormQuote, isDeposit } from "./costs";
import { ToProportional } from "./Proportional";

function limitOf(market: Market, quote: FormQuote): [label: string, lines: string[]] {
  switch (quote.kind) {
    case "addLiquidity":
      return ["Least received", [exactTokens(quote.minShares, SHARES)]];
    case "addProportional":
      return ["Most paid", listed(market, quote.maxAmounts, exactTokens)];
    case "removeLiquidity":
      return ["Least received", listed(market, quote.minAmounts, exactTokens)];
    case "removeOne":
      return ["Least received", [exactTokens(quote.minOut, tokenAt(market.tokens, quote.asset))]];
  }
}

/** A deposit in proportion may take all of a token, so its limit stops at what the wallet can spend. */
function withinFunds(market: Market, quote: FormQuote, funds: Funds | undefined): FormQuote {
  if (quote.kind !== "addProportional" || !funds) return quote;
  const maxAmounts = quote.maxAmounts.map((limit, index) => {
    const most = spendable(funds, tokenAt(market.tokens, index));
    return most < limit && most >= (quote.amounts[index] ?? 0n) ? most : limit;
  });
  return { ...quote, maxAmounts };
}

export function Lines({ lines }: { lines: readonly string[] }): ReactElement[] {
  return lines.map((line, index) => <div key={index}>{line}</div>);
}

function Preview({ market, quote }: { market: Market; quote: FormQuote }): ReactElement {
  const moved = <Lines lines={listed(market, quote.amounts)} />;
  const shares = tokens(quote.shares, SHARES);
  const { value, part, givenUp } = costOf(market, quote);
  const isFree = !("cost" in quote) && givenUp.length === 0;
  const cost = value === null ? "No price" : money(value, market.currency);
  const [limit, limits] = limitOf(market, quote);
  return (
    <>
      <Fact label="You receive">{isDeposit(quote) ? shares : moved}</Fact>
      <Fact label={isDeposit(quote) ? "Value deposited" : "Value received"}>
        {showValue(market, worthOfAll(market, quote.amounts))}
      </Fact>
      {givenUp.length > 0 && (
        <Fact label="You give up" tone="bad">
          <Lines lines={givenUp} />
        </Fact>
      )}
      <Fact
        label={`Cost against ${isDeposit(quote) ? "proportional" : "pro rata"}`}
        note={!isFree && value !== null && percent(part)}
        tone={toneOfCost(part)}
      >
        {isFree ? "None" : cost}
      </Fact>
      <IssuerFees
        transfers={quote.transfers.map((transfer, index) => [
          tokenAt(market.tokens, index),
          transfer,
        ])}
      />
      <NetworkCosts quote={quote} />
      <Fact label={limit} tone="strong">
        <Lines lines={limits} />
      </Fact>
    </>
  );
}

interface Props extends Attempt<FormQuote> {
  market: Market;
  verb: "Deposit" | "Withdraw";
  mistyped: boolean;
  /** Whether it trades one token for another, which the proportional way does not. */
  isPriced?: boolean;
  children: ReactNode;
}

/** The preview and the sending of any deposit or withdrawal, around its own fields. */
export function LiquidityForm({
  market,
  verb,
  mistyped,
  isPriced,
  children,
  ...outcome
}: Props): ReactElement {
  const offerOf = (quote: FormQuote): Offer => ({
    quote,
    spending: isDeposit(quote) ? { amounts: quote.amounts } : { shares: quote.shares },
    loss: costOf(market, quote).loss,
    summary: `${verb} ${listOf(listed(market, quote.amounts))} for ${tokens(quote.shares, SHARES)}.`,
  });
  const funds = useBalances(market.pool);
  const live = mistyped ? undefined : outcome.quote && withinFunds(market, outcome.quote, funds);
  return (
    <TradeForm
      market={market}
      involved={market.tokens}
      verb={verb}
      offer={live && offerOf(live)}
      outcome={outcome}
      mistyped={mistyped}
      alternative={isPriced && <ToProportional market={market} isDeposit={verb === "Deposit"} />}
      preview={live && <Preview market={market} quote={live} />}
    >
      {children}
    </TradeForm>
  );
}
