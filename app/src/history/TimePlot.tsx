import type { PointerEvent, ReactElement } from "react";
import { linearTicks } from "../chart/scale";
import { useBox } from "../chart/useBox";
import { dayOrHour } from "../lib/format";

interface Props {
  /** In Unix seconds, oldest first. There are at least two. */
  times: readonly number[];
  /** A value for each time, by the class that draws the line. */
  series: Record<string, readonly number[]>;
  showTick: (value: number) => string;
  /** The least range of values to draw, so that rounding does not look like a move. */
  leastRange: number;
  /** The index of the time that the legend reads out. */
  marked: number;
  onHover: (index: number | undefined) => void;
  description: string;
}

const MARGIN = { top: 8, right: 8, bottom: 24, left: 64 };
/** The room for each label of an axis, in pixels. */
const LABEL = { width: 110, height: 34 };

/** Lines over time. */
export function TimePlot({
  times,
  series,
  showTick,
  leastRange,
  marked,
  onHover,
  description,
}: Props): ReactElement {
  const [box, { width, height }] = useBox();
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  const values = Object.values(series).flat();
  const lowest = Math.min(...values);
  const highest = Math.max(...values, lowest + leastRange);
  const ticks = linearTicks(lowest, highest, Math.floor(bottom / LABEL.height));
  const [low, high] = [Math.min(...ticks), Math.max(...ticks)];
  const [first, last] = [Math.min(...times), Math.max(...times)];

  const x = (time: number): number =>
    MARGIN.left + ((right - MARGIN.left) * (time - first)) / (last - first);
  const y = (value: number): number =>
    bottom - ((bottom - MARGIN.top) * (value - low)) / (high - low);
  const line = (values: readonly number[]): string =>
    `M${times.map((time, at) => `${x(time).toFixed(1)} ${y(values[at] ?? low).toFixed(1)}`).join("L")}`;
  const gaps = Math.max(Math.floor((right - MARGIN.left) / LABEL.width), 1);
  const dates = Array.from({ length: gaps + 1 }, (_, at) => first + ((last - first) * at) / gaps);

  const hover = (event: PointerEvent<HTMLDivElement>): void => {
    const at = event.clientX - event.currentTarget.getBoundingClientRect().left;
    const distances = times.map((time) => Math.abs(x(time) - at));
    onHover(distances.indexOf(Math.min(...distances)));
  };

  return (
    <div
      ref={box}
      className="plot short"
      onPointerMove={hover}
      onPointerLeave={() => onHover(undefined)}
    >
      <svg role="img" aria-label={description}>
        {ticks.map((tick) => (
          <g key={tick}>
            <line className="grid" x1={MARGIN.left} x2={right} y1={y(tick)} y2={y(tick)} />
            <text x={MARGIN.left - 8} y={y(tick) + 4} textAnchor="end">
              {showTick(tick)}
            </text>
          </g>
        ))}
        {dates.map((time, at) => (
          <text
            key={time}
            x={x(time)}
            y={height - 5}
            textAnchor={at === 0 ? "start" : at === gaps ? "end" : "middle"}
          >
            {dayOrHour(time, (last - first) / gaps)}
          </text>
        ))}
        {Object.entries(series).map(([name, values]) => (
          <path key={name} className={`series thin ${name}`} d={line(values)} />
        ))}
        <g transform={`translate(${x(times[marked] ?? last).toFixed(1)})`}>
          <line className="guide" y1={MARGIN.top} y2={bottom} />
          <circle cy={y(Object.values(series)[0]?.[marked] ?? low)} r="5" />
        </g>
      </svg>
    </div>
  );
}
