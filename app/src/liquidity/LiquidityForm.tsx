import type { LiquidityQuote, Receipt } from "@uamm/sdk";
import type { ReactElement, ReactNode } from "react";
import { listed, type Market, SHARES, showValue, tokenAt, worthOfAll } from "../chain/market";
import { exactTokens, listOf, percent, tokens } from "../lib/format";
import type { Attempt } from "../trade/attempt";
import { IssuerFees } from "../trade/IssuerFees";
import { NetworkFee } from "../trade/NetworkFee";
import { type Offer, toneOfCost, TradeForm } from "../trade/TradeForm";
import { Fact } from "../ui/Facts";

/** A pool is opened on a page of its own. */
export type FormQuote = Exclude<LiquidityQuote, { kind: "openPool" }>;

function isDeposit({ kind }: FormQuote): boolean {
  return kind === "addLiquidity" || kind === "addProportional";
}

function inWords(market: Market, verb: string, amounts: readonly bigint[], shares: bigint): string {
  return `${verb} ${listOf(listed(market, amounts))} for ${tokens(shares, SHARES)}.`;
}

function describe(market: Market, { events }: Receipt): string | undefined {
  const event = events?.find((event) => event.name === "Deposited" || event.name === "Withdrawn");
  if (!event) return undefined;
  return event.name === "Deposited"
    ? inWords(
        market,
        "Deposited",
        event.transfers.map(({ sent }) => sent),
        event.shares,
      )
    : inWords(
        market,
        "Withdrew",
        event.transfers.map(({ received }) => received),
        event.shares,
      );
}

/** A value that is lost, as a part of what the user gives up. */
function partLost(market: Market, quote: FormQuote, lost: bigint): number {
  if (lost === 0n) return 0;
  const moved = worthOfAll(market, quote.amounts) ?? 0n;
  return Number(lost) / Number(isDeposit(quote) ? moved : moved + lost);
}

/** What is lost against the proportional way, and to the tokens' issuers. */
function totalCost(market: Market, quote: FormQuote): bigint {
  const fees = quote.transfers.map(({ sent, received }) => sent - received);
  return ("cost" in quote ? quote.cost : 0n) + (worthOfAll(market, fees) ?? 0n);
}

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

export function Lines({ lines }: { lines: readonly string[] }): ReactElement[] {
  return lines.map((line, index) => <div key={index}>{line}</div>);
}

function Preview({ market, quote }: { market: Market; quote: FormQuote }): ReactElement {
  const moved = <Lines lines={listed(market, quote.amounts)} />;
  const shares = tokens(quote.shares, SHARES);
  const part = "cost" in quote ? partLost(market, quote, quote.cost) : 0;
  const [limit, limits] = limitOf(market, quote);
  return (
    <>
      <Fact label="You receive">{isDeposit(quote) ? shares : moved}</Fact>
      <Fact label={isDeposit(quote) ? "Value deposited" : "Value received"}>
        {showValue(market, worthOfAll(market, quote.amounts))}
      </Fact>
      <Fact
        label={`Cost against ${isDeposit(quote) ? "proportional" : "pro rata"}`}
        note={"cost" in quote && percent(part)}
        tone={toneOfCost(part)}
      >
        {"cost" in quote ? showValue(market, quote.cost) : "None"}
      </Fact>
      <IssuerFees
        transfers={quote.transfers.map((transfer, index) => [
          tokenAt(market.tokens, index),
          transfer,
        ])}
      />
      <NetworkFee quote={quote} />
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
  onConfirmed: () => void;
  children: ReactNode;
}

/** The preview and the sending of any deposit or withdrawal, around its own fields. */
export function LiquidityForm({
  market,
  verb,
  mistyped,
  onConfirmed,
  children,
  ...outcome
}: Props): ReactElement {
  const offerOf = (quote: FormQuote): Offer => ({
    quote,
    spending: isDeposit(quote) ? { amounts: quote.amounts } : { shares: quote.shares },
    cost: partLost(market, quote, totalCost(market, quote)),
    summary: inWords(market, verb, quote.amounts, quote.shares),
    describe: (receipt) => describe(market, receipt),
    onConfirmed,
  });
  const live = mistyped ? undefined : outcome.quote;
  return (
    <TradeForm
      market={market}
      involved={market.tokens}
      verb={verb}
      offer={live && offerOf(live)}
      outcome={outcome}
      mistyped={mistyped}
      preview={live && <Preview market={market} quote={live} />}
    >
      {children}
    </TradeForm>
  );
}
