import type { ReactElement } from "react";

interface Props {
  /** The class that draws its line. */
  series: string;
  name: string;
  children: string | undefined;
}

/** One entry of a `<ul className="legend">`, with the figure at the marked point. */
export function Key({ series, name, children }: Props): ReactElement {
  return (
    <li className="row">
      <svg width="18" height="4" aria-hidden="true">
        <path className={`series ${series}`} d="M0 2h18" />
      </svg>
      {name} {children && <strong>{children}</strong>}
    </li>
  );
}
