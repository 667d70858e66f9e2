import type { ReactElement, ReactNode } from "react";
import type { Market } from "../chain/market";
import type { Page } from "../lib/place";
import { PoolPicker } from "../pool/PoolPicker";
import { SlippageLimit } from "./SlippageLimit";

interface Props {
  market: Market;
  page: Page;
  title: string;
  children: ReactNode;
}

/** The card around a form, with its pool and the slippage limit. */
export function TradeCard({ market, page, title, children }: Props): ReactElement {
  return (
    <section className="card" aria-label={title}>
      <h1 className="visually-hidden">{title}</h1>
      <div className="row apart">
        <PoolPicker market={market} page={page} />
        <SlippageLimit />
      </div>
      {children}
    </section>
  );
}
