import { type ReactElement, type ReactNode, useMemo, useState } from "react";
import type { Market } from "../chain/market";
import { figure } from "../lib/format";
import { transferFeeOf } from "../pool/issuers";
import { type Pair, type Point, priceCurve, type TypedTrade } from "./curve";
import { Key } from "./Key";
import { Plot } from "./Plot";

interface Props extends Pair {
  market: Market;
  trade: TypedTrade | undefined;
  /** Controls, above the chart. */
  children?: ReactNode;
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
  const hasTransferFee = [sell, buy].some(transferFeeOf);
  const depth = `This pool is drawn at ${market.guard === "live" ? "its guard’s" : "its own"} depth of ${market.depth}`;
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
            <Key series="pool" name="This pool">
              {point && figure(point.price)}
            </Key>
            <Key series="rival" name="Constant product">
              {point && figure(point.constantProduct)}
            </Key>
            <Key series="fair" name="Fair price">
              {figure(curve.fair)}
            </Key>
          </ul>
          <p className="hint">
            {depth}. The constant-product pool has the same fee and the same value in these two
            tokens, and starts at the fair price.
            {hasTransferFee && " Both pay the issuers’ transfer fees."}
          </p>
        </>
      ) : (
        <p className="plot empty hint">The chart returns when the pool trades this pair again.</p>
      )}
    </section>
  );
}
