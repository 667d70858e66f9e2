import { type Address, isAddress } from "@solana/kit";
import { skipToken, useQuery } from "@tanstack/react-query";
import { CATALOGUE, draftPool, explainError, type NewPool, type Pool, Refusal } from "@uamm/sdk";
import { type ReactElement, useState } from "react";
import { useChain } from "../chain/context";
import { type Market, marketOf } from "../chain/market";
import { REFRESH, useMarket, useOwner } from "../chain/queries";
import { duration, sentence } from "../lib/format";
import { href, useForm } from "../lib/place";
import { useStore } from "../lib/store";
import { keeperFault } from "../manage/addresses";
import { AtRisk } from "../pool/AtRisk";
import { FeedWarnings } from "../pool/FeedWarnings";
import { DeadEnd } from "../pool/PoolGate";
import { FactsOf } from "../pool/PoolSettings";
import { describeSettings } from "../pool/settings";
import { RiskCard } from "../provider/RiskCard";
import { Fact } from "../ui/Facts";
import { Notice, Placeholder } from "../ui/Notice";
import { GuardChoice, PresetChoice, TokenChoice } from "./choices";
import { hasOpened, isSamePool, readStarted, started, type Started, symbolsIn } from "./creating";
import { FirstDeposit } from "./FirstDeposit";
import { LastStep } from "./LastStep";
import { needsGuard, planPool, presetOf, PRESETS } from "./plan";

function Interrupted({ last, isShown }: { last: Started; isShown: boolean }): ReactElement {
  return (
    <Notice tone="info" title="You have a pool that is not finished">
      {isShown ? (
        "The steps that are done are not repeated."
      ) : (
        <a href={href("create", undefined, last.fields)}>Go back to it.</a>
      )}{" "}
      <button type="button" className="link-button" onClick={() => started.set("")}>
        Forget it
      </button>
    </Notice>
  );
}

function useDraft(plan: NewPool | undefined): {
  market: Market | undefined;
  failure: Error | null;
} {
  const { client } = useChain();
  const creator = useOwner() ?? client.programAddress;
  const { data, failureReason } = useQuery({
    queryKey: ["draft", creator, plan?.index, plan?.guard, plan?.assets.map(({ mint }) => mint)],
    queryFn: plan ? async () => marketOf(await draftPool(client, plan, creator)) : skipToken,
    refetchInterval: REFRESH.balances,
    gcTime: REFRESH.balances,
  });
  return { market: failureReason ? undefined : data, failure: failureReason };
}

function useHasOpened(resumed: Started | undefined): boolean {
  const chain = useChain();
  const { data } = useQuery({
    queryKey: ["opened", resumed?.creator, resumed?.index],
    queryFn: resumed ? () => hasOpened(chain, resumed) : skipToken,
    refetchInterval: REFRESH.balances,
  });
  return data ?? false;
}

function Settings({ market, origin }: { market: Market; origin: string }): ReactElement {
  const { pool, tokens } = market;
  return (
    <section className="card" aria-label="Settings">
      <h2>Settings</h2>
      <dl className="facts">
        <FactsOf described={describeSettings(pool)} />
        <Fact label="Notice of a change">{duration(pool.timelock)}</Fact>
        {tokens.map(({ index, mint, symbol }) => {
          const { Floor, Ceiling, ...others } = describeSettings(pool, index);
          return (
            <Fact key={mint} label={symbol} ruled={index === 0}>
              Floor: {Floor}. Ceiling: {Ceiling}. Oldest price: {others["Oldest price"]}.
            </Fact>
          );
        })}
      </dl>
      <p className="hint">
        {origin} You are the manager, and can change all but the notice on the pool’s page. Once a
        reserve is down to its floor, nobody can buy that token until some is sold back.
      </p>
    </section>
  );
}

/** Makes a pool of known tokens with an example's settings, or finishes `half`, which is half made. */
function CreateForm({ half }: { half?: Pool }): ReactElement {
  const chain = useChain();
  const owner = useOwner();
  const { fields } = useForm();
  const [stray, setStray] = useState("");
  const last = readStarted(useStore(started), chain, owner ?? "");
  const isResumed = last !== undefined && isSamePool(last.fields, fields);

  const symbols = symbolsIn(fields);
  const fixed: string[] = half?.assets.map(({ mint }) => mint) ?? [];
  const tokens = CATALOGUE.filter(
    ({ symbol, mint }) => symbols.includes(symbol) || fixed.includes(mint),
  );
  const all = [...(half?.assets ?? []), ...tokens.filter(({ mint }) => !fixed.includes(mint))];
  const preset = presetOf(all);
  const canGuard = preset === "volatile";
  const isGuarded =
    canGuard && (fields.guard ? fields.guard !== "off" : !!half && needsGuard(half));
  const keeper = isGuarded ? fields.keeper || stray : "";
  const fault = keeper ? keeperFault(keeper, owner) : undefined;
  const guard = isGuarded ? { keeper: (keeper || undefined) as Address | undefined } : null;
  const plan = all.length >= 2 && !fault ? planPool({ tokens, guard, started: half }) : undefined;
  const { market, failure } = useDraft(plan);
  const isOpen = useHasOpened(isResumed ? last : undefined) || Boolean(half?.supply);

  return (
    <div className="columns">
      <section className="card" aria-label="Create a pool">
        <h1>{half ? "Finish your pool" : "Create a pool"}</h1>
        {last && <Interrupted last={last} isShown={isResumed} />}
        <p className="hint">
          {half && "What it has so far is kept. "}Choose two or more tokens. Your first deposit, of
          equal worth in each, sets the basket.
        </p>
        {!half && <PresetChoice preset={preset} />}
        <TokenChoice chosen={tokens} fixed={fixed} />
        {canGuard && (
          <GuardChoice isGuarded={isGuarded} text={keeper} onStray={setStray} fault={fault} />
        )}
        {failure && (
          <Notice
            tone="warn"
            title={
              failure instanceof Refusal
                ? "These tokens cannot make a pool"
                : "These tokens cannot be read on this network"
            }
          >
            {sentence(explainError(failure))}
          </Notice>
        )}
        {market && <FeedWarnings assets={market.pool.assets} />}
        {plan && isOpen && <LastStep plan={plan} />}
        {plan && !isOpen && market && (
          <FirstDeposit market={market} plan={plan} isResumed={isResumed || Boolean(half)} />
        )}
        {plan && !isOpen && !market && !failure && <p className="hint">Reading the tokens…</p>}
      </section>
      {market && (
        <div className="stack">
          <AtRisk market={market} />
          <Settings
            market={market}
            origin={
              half
                ? "The pool keeps the settings that it was started with."
                : `These are the example settings for ${PRESETS[preset].suits}.`
            }
          />
          <RiskCard market={market} />
        </div>
      )}
    </div>
  );
}

function Finish({ address }: { address: Address }): ReactElement {
  const { market } = useMarket(address);
  const owner = useOwner();
  if (market === undefined) return <Placeholder busy title="Loading the pool…" />;
  if (market && market.pool.creator === owner) return <CreateForm half={market.pool} />;
  return (
    <DeadEnd title="Only its creator can finish a pool">
      Connect the wallet that started it, on the same network.
    </DeadEnd>
  );
}

export function CreatePage(): ReactElement {
  const { finish } = useForm().fields;
  return finish && isAddress(finish) ? <Finish key={finish} address={finish} /> : <CreateForm />;
}
