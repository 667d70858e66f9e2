import { formatAmount } from "@uamm/sdk";
import type { ReactElement } from "react";
import type { Market } from "../chain/market";
import type { Amount } from "../lib/amount";
import { TokenField } from "./TokenField";
import type { Typed } from "./useTyped";

interface Props {
  market: Market;
  typed: Typed;
  /** What the typed text means. */
  amount: Amount;
  /** The amount of each token that follows from it. */
  amounts: readonly bigint[] | undefined;
  onMax: (() => void) | null;
}

/** A field for each token. Any one is typed, and the others follow. */
export function LinkedFields({ market, typed, amount, amounts, onMax }: Props): ReactElement {
  return (
    <div className="stack tight">
      {market.tokens.map((token) => {
        const atoms = amounts?.[token.index];
        const shown =
          token === typed.token
            ? { text: typed.text, amount }
            : { text: atoms ? formatAmount(atoms, token.decimals) : "", amount: { atoms } };
        return (
          <TokenField
            key={token.mint}
            small
            market={market}
            token={token}
            label={`${token.symbol} amount`}
            onText={(text) => typed.setText(text, token)}
            onMax={onMax}
            {...shown}
          />
        );
      })}
    </div>
  );
}
