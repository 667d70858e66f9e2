import { type ReactElement, useId } from "react";

interface Props<T> {
  label: string;
  options: readonly (readonly [value: T, text: string])[];
  value: T;
  onChange: (value: T) => void;
  large?: boolean;
}

/** One of a few options, side by side. They are radio buttons, so the arrow keys move between them. */
export function Choice<T extends string | number>({
  label,
  options,
  value,
  onChange,
  large,
}: Props<T>): ReactElement {
  const name = useId();
  return (
    <div className={large ? "choice large" : "choice"} role="radiogroup" aria-label={label}>
      {options.map(([option, text]) => (
        <label key={option}>
          <input
            type="radio"
            name={name}
            checked={option === value}
            onChange={() => {
              onChange(option);
            }}
          />
          {text}
        </label>
      ))}
    </div>
  );
}
