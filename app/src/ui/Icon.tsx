import type { ReactElement } from "react";

const PATHS = {
  alert:
    "M12 9v4m0 4h.01M10.3 4.2 2.9 17a2 2 0 0 0 1.7 3h14.8a2 2 0 0 0 1.7-3L13.7 4.2a2 2 0 0 0-3.4 0Z",
  back: "m14 6-6 6 6 6",
  check: "m5 12.5 4.5 4.5L19 7.5",
  chevron: "m7 10 5 5 5-5",
  close: "M6 6l12 12M18 6 6 18",
  copy: "M9 9h11v11H9zM5 15H4V4h11v1",
  flip: "M8 19V5M4 9l4-4 4 4m4-4v14m-4-4 4 4 4-4",
  info: "M12 11v5m0-8h.01M21 12a9 9 0 1 1-18 0 9 9 0 0 1 18 0Z",
  limit: "M4 8h9m4 0h3M4 16h3m4 0h9M15 5v6M9 13v6",
  shield: "M12 3 5 6v5c0 5 3 8 7 10 4-2 7-5 7-10V6Z",
  spinner: "M21 12a9 9 0 1 1-9-9",
  theme: "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18Zm0 0v18m0-12 5-4m-5 9 8-6m-8 11 9-7",
  turn: "M5 9h14l-4-4m4 10H5l4 4",
} as const;

export type IconName = keyof typeof PATHS;

/** Decoration only: whatever holds an icon carries the words. */
export function Icon({ name }: { name: IconName }): ReactElement {
  return (
    <svg className={`icon icon-${name}`} viewBox="0 0 24 24" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}

export function IconButton(props: {
  icon: IconName;
  label: string;
  onClick: () => void;
  className?: string;
}): ReactElement {
  const { icon, label, onClick, className = "" } = props;
  return (
    <button
      type="button"
      className={`icon-button ${className}`}
      aria-label={label}
      title={label}
      onClick={onClick}
    >
      <Icon name={icon} />
    </button>
  );
}
