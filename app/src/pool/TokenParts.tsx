import type { ReactElement } from "react";
import type { Token } from "../chain/market";
import { href } from "../lib/place";
import { Icon } from "../ui/Icon";
import { Notice } from "../ui/Notice";

/** Only a known token has a colour, so that a look-alike cannot borrow one. */
const LOOKS: Partial<Record<string, [background: string, mark: string]>> = {
  SOL: ["linear-gradient(45deg, #8a3ffc, #0fa982)", "S"],
  USDC: ["#2470c4", "$"],
  USDT: ["#158466", "T"],
  PYUSD: ["#1747b8", "P"],
  cbBTC: ["#cf6a08", "B"],
};

export function TokenIcon({ token }: { token: Token }): ReactElement {
  const [background, mark] = token.knownAs
    ? (LOOKS[token.symbol] ?? ["#0b7d6b", token.symbol[0]])
    : [undefined, "?"];
  return <span className="token-icon" style={{ background }} data-mark={mark} aria-hidden="true" />;
}

export function TokenIcons({ tokens }: { tokens: readonly Token[] }): ReactElement {
  return (
    <span className="token-icons">
      {tokens.slice(0, 4).map((token) => (
        <TokenIcon key={token.mint} token={token} />
      ))}
    </span>
  );
}

export function TokenName({ token }: { token: Token }): ReactElement {
  return (
    <span className="row">
      <TokenIcon token={token} />
      <strong>{token.symbol}</strong>
    </span>
  );
}

export function KnownMark({ known }: { known: boolean }): ReactElement {
  return (
    <span
      className={known ? "badge good" : "badge warn"}
      title={known ? "The mint and the price feed are known to belong together" : undefined}
    >
      <Icon name={known ? "check" : "alert"} />
      {known ? "Known" : "Unknown"}
    </span>
  );
}

/** Warns of tokens whose mint and feed are not a known pair. With `pool`, it links to them. */
export function UnknownTokens({
  tokens,
  pool,
}: {
  tokens: readonly Token[];
  pool?: string;
}): ReactElement | null {
  const unknown = tokens.filter((token) => !token.knownAs).map((token) => `“${token.symbol}”`);
  if (unknown.length === 0) return null;
  return (
    <Notice
      tone="warn"
      title={`Unknown ${unknown.length > 1 ? "tokens" : "token"}: ${unknown.join(", ")}`}
    >
      Anyone can create a pool, give a token any name and price it by any feed. A worthless token
      can show a real one’s price.{" "}
      {pool ? (
        <a href={href("pools", pool)}>Check the mint and the feed.</a>
      ) : (
        "Check each mint and feed below."
      )}
    </Notice>
  );
}
