import { type ReactElement, useMemo } from "react";
import type { Market } from "../chain/market";
import { Icon } from "../ui/Icon";
import { risksOf } from "./risks";

export function RiskCard({ market }: { market: Market }): ReactElement {
  const risks = useMemo(() => risksOf(market), [market]);
  return (
    <section className="card" aria-label="What can go wrong">
      <h2>What can go wrong</h2>
      <ul className="risks">
        {risks.map(({ title, text, grave }, index) => (
          <li key={index} className={grave ? "warn" : "info"}>
            <Icon name={grave ? "alert" : "info"} />
            <p>
              <strong>{title}.</strong> {text}
            </p>
          </li>
        ))}
      </ul>
    </section>
  );
}
