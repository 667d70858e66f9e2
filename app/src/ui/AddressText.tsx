import { type ReactElement, useState } from "react";
import { abbreviate } from "../lib/format";
import { IconButton } from "./Icon";

interface Props {
  /** What the address is, for the button that copies it. */
  what: string;
  text: string;
  /** Shows every character, as a forged address can share its ends with the real one. */
  full?: boolean;
  link?: string | undefined;
}

/** An address, a signature or a feed id, with a way to copy it. */
export function AddressText({ what, text, full, link }: Props): ReactElement {
  const [copied, setCopied] = useState(false);
  const code = (
    <code title={text} className={full ? undefined : "short"}>
      {full ? text : abbreviate(text, 5)}
    </code>
  );
  const copy = async (): Promise<void> => {
    try {
      await navigator.clipboard.writeText(text);
      setCopied(true);
      setTimeout(setCopied, 1500, false);
    } catch {
      // Some wallets' own browsers refuse the clipboard.
      prompt(`Copy the ${what}:`, text);
    }
  };
  return (
    <span className="address">
      {link ? (
        <a href={link} target="_blank" rel="noreferrer">
          {code}
        </a>
      ) : (
        code
      )}
      <IconButton
        className="inline"
        icon={copied ? "check" : "copy"}
        label={copied ? "Copied" : `Copy the ${what}`}
        onClick={() => void copy()}
      />
    </span>
  );
}
