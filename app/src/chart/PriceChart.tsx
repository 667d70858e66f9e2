import { type ReactElement, type ReactNode, useMemo, useState } from "react";
import type { Market } from "../chain/market";
import { figure } from "../lib/format";
import { type Pair, type Point, priceCurve, type TypedTrade } from "./curve";
import { Plot } from "./Plot";

interface Props extends Pair {
  market: Market;
  trade: TypedTrade | undefined;
  /** Controls, above the chart. */
  children?: ReactNode;
}

function Key({
  series,
  name,
  price,
}: {
  series: string;
  name: string;
  price: number | undefined;
}): ReactElement {
  return (
    <li className="row">
      <svg width="18" height="4" aria-hidden="true">
        <path className={`series ${series}`} d="M0 2h18" />
      </svg>
      {name} {price !== undefined && <strong>{figure(price)}</strong>}
    </li>
  );
}

/** What a trade's size does to its price, here and in a constant-product pool. */
export function PriceChart({ market, sell, buy, trade, children }: Props): ReactElement {
  const { amountIn, amountOut } = trade ?? {};
  const curve = useMemo(
    () =>
      priceCurve(
        market,
        { sell, buy },
        amountIn && amountOut ? { amountIn, amountOut } : undefined,
      ),
    [market, sell, buy, amountIn, amountOut],
  );
  const [hovered, setHovered] = useState<Point>();
  const point = hovered ?? curve?.typed;
  const label =
    point &&
    `${hovered ? "" : "Your trade: "}${figure(point.size, hovered ? 3 : 6)} ${sell.symbol}`;
  const { depth, inputSlippage } = market.pool.settings;
  const isPlainCurve = depth === 1 && !inputSlippage;
  const axes = `${buy.symbol} per ${sell.symbol}, by the amount of ${sell.symbol} sold`;

  return (
    <section className="card" aria-label="Price by trade size">
      <div className="card-head">
        <h2>Price by trade size</h2>
        <span className="hint">{axes}</span>
      </div>
      {children}
      {curve ? (
        <>
          <Plot
            curve={curve}
            marked={point && label ? { point, label } : undefined}
            description={`Chart of ${axes}. ${label ?? ""}`}
            onHover={setHovered}
          />
          <ul className="legend">
            <Key series="pool" name="This pool" price={point?.price} />
            <Key series="rival" name="Constant product" price={point?.constantProduct} />
            <Key series="fair" name="Fair price" price={curve.fair} />
          </ul>
          <p className="hint">
            The constant-product pool has the same fee and the same value in these two tokens, and
            starts at the fair price.
            {isPlainCurve &&
              " This pool follows such a curve below its target, and adds no slippage above it."}
          </p>
        </>
      ) : (
        <p className="plot empty hint">The chart returns when the pool trades this pair again.</p>
      )}
    </section>
  );
}
