import { type CSSProperties, type ReactElement, type ReactNode, useId } from "react";
import { shortAmount } from "../lib/format";

interface Props {
  label: string;
  text: string;
  onText: (text: string) => void;
  error?: string | undefined;
  /** The token or currency, beside the number. */
  unit: ReactNode;
  /** What the amount is worth, below the number. */
  worth?: string | undefined;
  balance?: { atoms: bigint; decimals: number } | undefined;
  onMax?: (() => void) | undefined;
  small?: boolean;
}

/** A text field, as a number field drops a decimal comma in some browsers and reads 1,5 as 15. */
export function AmountField({
  label,
  text,
  onText,
  error,
  unit,
  worth,
  balance,
  onMax,
  small,
}: Props): ReactElement {
  const id = useId();
  return (
    <div className={`amount${small ? " small" : ""}${error ? " invalid" : ""}`}>
      <div className="amount-head">
        <label htmlFor={id}>{label}</label>
        {balance && (
          <span className="row">
            <span>Balance {shortAmount(balance.atoms, balance.decimals)}</span>
            {onMax && (
              <button type="button" className="chip" aria-label={`Max: ${label}`} onClick={onMax}>
                Max
              </button>
            )}
          </span>
        )}
      </div>
      <div className="row">
        <div
          className="amount-number"
          style={{ "--characters": text.length || 1 } as CSSProperties}
        >
          <input
            id={id}
            inputMode="decimal"
            autoComplete="off"
            spellCheck={false}
            placeholder="0"
            value={text}
            aria-invalid={Boolean(error)}
            aria-describedby={`${id}-note`}
            onChange={(event) => onText(event.target.value)}
          />
        </div>
        <div className="amount-unit">{unit}</div>
      </div>
      <p id={`${id}-note`} className="amount-note" role={error ? "alert" : undefined}>
        {error ?? worth}
      </p>
    </div>
  );
}
