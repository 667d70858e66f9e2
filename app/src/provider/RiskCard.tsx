import { type ReactElement, useMemo } from "react";
import type { Market } from "../chain/market";
import { useUpgradeAuthority } from "../chain/queries";
import { AddressText } from "../ui/AddressText";
import { Icon } from "../ui/Icon";
import { risksOf } from "./risks";

const ID = "risks";

/** For a single column, where the card is far below the form. The URL's `#` is taken, so it is no link. */
export function ToRisks(): ReactElement {
  const show = (): void => {
    document.getElementById(ID)?.scrollIntoView();
    document.getElementById(ID)?.focus();
  };
  return (
    <button type="button" className="link-button one-column-only" onClick={show}>
      Read what can go wrong
    </button>
  );
}

export function RiskCard({ market }: { market: Market }): ReactElement {
  const upgrader = useUpgradeAuthority();
  const risks = useMemo(() => risksOf(market, upgrader), [market, upgrader]);
  return (
    <section id={ID} tabIndex={-1} className="card" aria-label="What can go wrong">
      <h2>What can go wrong</h2>
      <ul className="risks">
        {risks.map(({ title, text, grave, authority }, index) => (
          <li key={index} className={grave ? "warn" : "info"}>
            <Icon name={grave ? "alert" : "info"} />
            <p>
              <strong>{title}.</strong> {text}
              {authority && (
                <>
                  {" "}
                  The upgrade authority is <AddressText what="upgrade authority" text={authority} />
                </>
              )}
            </p>
          </li>
        ))}
      </ul>
    </section>
  );
}
