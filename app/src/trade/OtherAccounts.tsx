import type { ReactElement } from "react";
import { type Market, SHARES, type Token } from "../chain/market";
import { useBalances } from "../chain/queries";
import { tokens } from "../lib/format";
import { AddressText } from "../ui/AddressText";
import { Notice } from "../ui/Notice";

/** Names the wallet's funds that a balance leaves out, as a transaction pays from one account. */
export function OtherAccounts({
  market,
  involved,
}: {
  market: Market;
  involved: readonly Token[];
}): ReactElement | null {
  const units = [...involved, { ...SHARES, mint: market.pool.shareMint }];
  const found = (useBalances(market.pool)?.elsewhere ?? []).flatMap((held) => {
    const unit = units.find(({ mint }) => mint === held.mint);
    return unit ? [{ ...held, unit }] : [];
  });
  if (found.length === 0) return null;
  return (
    <Notice tone="info" title="Your wallet has more in other accounts">
      <ul>
        {found.map(({ account, amount, unit }) => (
          <li key={account}>
            {tokens(amount, unit)} in <AddressText what="token account" text={account} />
          </li>
        ))}
      </ul>
      A transaction pays each token from one account, so the balance leaves these out.
    </Notice>
  );
}
