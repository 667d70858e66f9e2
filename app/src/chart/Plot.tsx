import { type PointerEvent, type ReactElement, useId } from "react";
import { compact, figure } from "../lib/format";
import type { Curve, Point } from "./curve";
import { decadeTicks, linearTicks } from "./scale";
import { useBox } from "./useBox";

interface Props {
  curve: Curve;
  /** The point that the legend reads out, and what to write above it. */
  marked: { point: Point; label: string } | undefined;
  description: string;
  onHover: (point: Point | undefined) => void;
}

const MARGIN = { top: 24, right: 6, bottom: 24 };
/** Of the axes' text, in pixels. */
const CHARACTER_WIDTH = 7.6;

/** Average price against trade size, with the size on a logarithmic axis. */
export function Plot({ curve, marked, description, onHover }: Props): ReactElement {
  const fade = useId();
  const [box, { width, height }] = useBox();

  const { points, fair } = curve;
  const sizes = points.map((point) => point.size);
  const [smallest, largest] = [Math.min(...sizes), Math.max(...sizes)];
  const lowest = Math.min(...points.flatMap((point) => [point.price, point.constantProduct]));
  const highest = fair + (fair - lowest) / 12;
  const ticks = linearTicks(lowest, highest);
  const bottomPrice = Math.min(...ticks);
  const priceTicks = ticks.filter((tick) => tick <= highest);

  const left = 10 + CHARACTER_WIDTH * Math.max(...priceTicks.map((tick) => figure(tick).length));
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const x = (size: number): number =>
    left + ((right - left) * Math.log(size / smallest)) / Math.log(largest / smallest);
  const y = (price: number): number =>
    bottom - ((bottom - MARGIN.top) * (price - bottomPrice)) / (highest - bottomPrice);
  const line = (price: (point: Point) => number): string =>
    `M${points.map((point) => `${x(point.size).toFixed(1)} ${y(price(point)).toFixed(1)}`).join("L")}`;
  const pool = line((point) => point.price);

  const hover = (event: PointerEvent<HTMLDivElement>): void => {
    const at = event.clientX - event.currentTarget.getBoundingClientRect().left;
    const distance = (point: Point): number => Math.abs(x(point.size) - at);
    onHover(
      points.reduce((nearest, point) => (distance(point) < distance(nearest) ? point : nearest)),
    );
  };
  const anchor = (at: number): "start" | "middle" | "end" => {
    if (at < left + 60) return "start";
    return at > right - 60 ? "end" : "middle";
  };

  return (
    <div
      ref={box}
      className="plot"
      onPointerMove={hover}
      onPointerLeave={() => {
        onHover(undefined);
      }}
    >
      <svg role="img" aria-label={description}>
        <linearGradient id={fade} x2="0" y2="1">
          <stop offset="0" stopOpacity="0.2" />
          <stop offset="1" stopOpacity="0" />
        </linearGradient>
        {priceTicks.map((tick) => (
          <g key={tick}>
            <line className="grid" x1={left} x2={right} y1={y(tick)} y2={y(tick)} />
            <text x={left - 8} y={y(tick) + 4} textAnchor="end">
              {figure(tick)}
            </text>
          </g>
        ))}
        {decadeTicks(smallest, largest, width / 64).map((tick) => (
          <text
            key={tick}
            x={x(tick)}
            y={height - 5}
            textAnchor={x(tick) > right - 16 ? "end" : "middle"}
          >
            {compact(tick)}
          </text>
        ))}
        <path d={`${pool}V${String(bottom)}H${String(left)}Z`} fill={`url(#${fade})`} />
        <path className="series fair" d={line(() => fair)} />
        <path className="series pool" d={pool} />
        <path className="series rival" d={line((point) => point.constantProduct)} />
        {marked && (
          <g transform={`translate(${x(marked.point.size).toFixed(1)})`}>
            <line className="guide" y1={MARGIN.top - 4} y2={bottom} />
            <circle cy={y(marked.point.price)} r="6" />
            <text className="marker-label" y={12} textAnchor={anchor(x(marked.point.size))}>
              {marked.label}
            </text>
          </g>
        )}
      </svg>
    </div>
  );
}
