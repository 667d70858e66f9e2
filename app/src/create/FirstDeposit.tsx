import { type NewPool, quoteOpenPool } from "@uamm/sdk";
import { type ReactElement, useState } from "react";
import { attempt } from "../chain/attempt";
import { useChain } from "../chain/context";
import { type Market, type PricedToken, showValue, worthOfAll } from "../chain/market";
import { useNetwork } from "../chain/queries";
import { readAmount } from "../lib/amount";
import { listOf, whole } from "../lib/format";
import { useForm } from "../lib/place";
import { useStore } from "../lib/store";
import { FaucetButton } from "../trade/FaucetButton";
import { LinkedFields } from "../trade/LinkedFields";
import { type Obstacle, poolObstacle } from "../trade/obstacle";
import { isUnsettled, progress } from "../trade/progress";
import { useTyped } from "../trade/useTyped";
import { Fact } from "../ui/Facts";
import { Notice } from "../ui/Notice";
import { choosingWallet, connection } from "../wallet/wallets";
import { useCreationChecks } from "./checks";
import { create } from "./creating";

interface Props {
  /** The planned pool, as it will be just before it opens. */
  market: Market;
  plan: NewPool;
  isResumed: boolean;
}

/** The amount of `other` that is worth as much as `atoms` of `token`. */
function sameWorth(atoms: bigint, token: PricedToken, other: PricedToken): bigint {
  if (other === token) return atoms;
  if (!token.price || !other.price) return 0n;
  const amount = (whole(atoms, token.decimals) * token.price.fair) / other.price.fair;
  return BigInt(Math.round(Math.min(amount * 10 ** other.decimals, 2 ** 63)));
}

/** One amount is typed, and the others are worth as much. */
export function FirstDeposit({ market, plan, isResumed }: Props): ReactElement {
  const chain = useChain();
  const network = useNetwork();
  const signer = useStore(connection);
  const busy = isUnsettled(useStore(progress));
  const { fields } = useForm();
  const typed = useTyped(market);
  const [accepted, setAccepted] = useState("");

  const amount = readAmount(typed.text, typed.token.decimals);
  const amounts = market.tokens.map((token) => sameWorth(amount.atoms ?? 0n, typed.token, token));
  const outcome = attempt(() => quoteOpenPool(market.snapshot, { amounts }));
  const checks = useCreationChecks(market, plan, outcome.quote);
  const controlled = market.tokens.filter(({ heldPowers }) => heldPowers.length > 0);
  const issuers = listOf(controlled.map(({ symbol }) => symbol));

  const findObstacle = (): Obstacle | undefined => {
    if (busy) return { title: "Transaction in progress…" };
    if (amount.error) return { title: "Check the amount" };
    const fromPool = poolObstacle(market, outcome);
    if (fromPool || !signer) return fromPool;
    if (!outcome.quote) return { title: "Enter an amount" };
    if (issuers && accepted !== issuers) return { title: "Accept the issuers’ powers" };
    return checks.obstacle;
  };
  const obstacle = findObstacle();
  const submit = async (): Promise<void> => {
    if (!signer) return choosingWallet.set(true);
    if (obstacle) return;
    const assets = plan.assets.map((asset, index) => ({
      ...asset,
      amount: amounts[index] ?? 0n,
      allowIssuerPowers: controlled.some(({ mint }) => mint === asset.mint),
    }));
    await create(chain, signer, network?.chain, { ...plan, assets }, fields, checks.acceptedTwin);
  };

  return (
    <>
      <form
        className="stack"
        onSubmit={(event) => {
          event.preventDefault();
          void submit();
        }}
      >
        <LinkedFields
          market={market}
          typed={typed}
          amount={amount}
          amounts={amounts}
          onMax={null}
        />
        {issuers && (
          <label className="check">
            <input
              type="checkbox"
              checked={accepted === issuers}
              onChange={(event) => setAccepted(event.target.checked ? issuers : "")}
            />
            I accept what the issuers of {issuers} can do to the pool
          </label>
        )}
        {checks.question}
        {obstacle?.advice && (
          <Notice tone="warn" title={obstacle.title}>
            {obstacle.advice}
          </Notice>
        )}
        {outcome.quote && (
          <dl className="facts">
            <Fact label="Value deposited">{showValue(market, worthOfAll(market, amounts))}</Fact>
            {checks.costs}
          </dl>
        )}
        <button className="button large primary" aria-disabled={signer && obstacle !== undefined}>
          {signer
            ? (obstacle?.title ?? (isResumed ? "Continue" : "Create pool"))
            : "Connect wallet"}
        </button>
        <p className="hint">
          Your wallet asks once for each step. Your tokens move only in the step that opens the
          pool.
        </p>
      </form>
      <FaucetButton market={market} />
    </>
  );
}
