import { quoteAddProportional, quoteRemoveLiquidity } from "@uamm/sdk";
import type { ReactElement } from "react";
import { attempt } from "../chain/attempt";
import { type Market, SHARES } from "../chain/market";
import { href, useForm } from "../lib/place";

/** Below one whole share, a pool's proportions are mostly rounding, or a stranger's choice. */
export const NEARLY_EMPTY = 10n ** BigInt(SHARES.decimals);

/** Leads from a priced deposit or withdrawal that is refused to the proportional one, if that works. */
export function ToProportional({
  market: { pool, snapshot },
  isDeposit,
}: {
  market: Market;
  isDeposit: boolean;
}): ReactElement | null {
  const { amount } = useForm().fields;
  const trial = { shares: pool.supply / 2n };
  const { quote } = attempt(() =>
    isDeposit ? quoteAddProportional(snapshot, trial) : quoteRemoveLiquidity(snapshot, trial),
  );
  if (!quote || (isDeposit && pool.supply < NEARLY_EMPTY)) return null;
  const fields = isDeposit ? { way: "proportion" } : { way: "withdraw", amount };
  return (
    <p>
      <a href={href("liquidity", pool.address, fields)}>
        {isDeposit ? "Deposit in proportion" : "Withdraw pro rata"}
      </a>{" "}
      instead, which needs no price and meets no floor or ceiling.
    </p>
  );
}
