import type { ReactElement, ReactNode } from "react";

interface Props {
  label: string;
  /** A second figure or an explanation, in a quieter colour. */
  note?: ReactNode;
  tone?: "good" | "warn" | "bad" | "strong" | undefined;
  children: ReactNode;
}

interface FactProps extends Props {
  /** Starts a group, under a rule. */
  ruled?: boolean;
  /** Is a part of the line above. */
  inset?: boolean | undefined;
}

/** One line of a `<dl className="facts">`. */
export function Fact({ label, note, tone, ruled, inset, children }: FactProps): ReactElement {
  return (
    <div className={[tone, ruled && "ruled", inset && "inset"].filter(Boolean).join(" ")}>
      <dt>{label}</dt>
      <dd>
        {note && <small>{note}</small>} <span>{children}</span>
      </dd>
    </div>
  );
}

/** One headline figure of a `<dl className="stats">`. */
export function Stat({ label, note, tone, children }: Props): ReactElement {
  return (
    <div className={tone}>
      <dt>{label}</dt>
      <dd>
        <span>{children}</span> {note && <small>{note}</small>}
      </dd>
    </div>
  );
}

/** The tone of a gain or a loss, which is none where it shows as zero. */
export function toneOfGain(gain: number): "good" | "bad" | undefined {
  if (Math.abs(gain) < 0.005) return undefined;
  return gain > 0 ? "good" : "bad";
}
