import type { ReactElement, ReactNode } from "react";
import { Icon, type IconName } from "./Icon";

export type Tone = "info" | "busy" | "good" | "warn" | "bad";

const ICONS: Record<Tone, IconName> = {
  info: "info",
  busy: "spinner",
  good: "check",
  warn: "alert",
  bad: "alert",
};

interface Props {
  tone: Tone;
  title: string;
  children?: ReactNode;
  action?: ReactNode;
}

/** A state in words, with the way forward. */
export function Notice({ tone, title, children, action }: Props): ReactElement {
  return (
    <div className={`notice ${tone}`}>
      <Icon name={ICONS[tone]} />
      <div className="notice-text">
        {/* Only the title is announced, as the text below it may count seconds. */}
        <strong role={tone === "bad" ? "alert" : "status"}>{title}</strong>
        {children && <div>{children}</div>}
      </div>
      {action}
    </div>
  );
}

/** Takes the place of a whole page. */
export function Placeholder({
  title,
  busy,
  children,
}: {
  title: string;
  busy?: boolean;
  children?: ReactNode;
}): ReactElement {
  return (
    <section className="card placeholder" aria-live="polite">
      <Icon name={busy ? "spinner" : "info"} />
      <h1>{title}</h1>
      {children}
    </section>
  );
}
