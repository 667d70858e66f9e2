import type { PricedToken } from "../chain/market";
import { percent, tokens } from "../lib/format";

const POWERS: Record<PricedToken["heldPowers"][number], string> = {
  "permanent delegate": "take tokens from any account, the pool’s too",
  "close authority": "close the mint",
  pausable: "pause all transfers",
  "default account state": "have new accounts start frozen",
  "hook authority": "switch on a transfer hook, which strands the pool’s reserve",
  "fee authority": "raise the transfer fee to 100%",
};

/** What a token's issuer can do to the pool, each as the end of "It can". */
export function powersOver(token: PricedToken): string[] {
  const freezing = token.freezeAuthority ? ["freeze any account, the pool’s too"] : [];
  return [...freezing, ...token.heldPowers.map((power) => POWERS[power])];
}

/** What the issuer takes from each transfer now, or undefined where that is nothing. */
export function transferFeeOf(token: PricedToken): string | undefined {
  const { basisPoints = 0, maximumFee = 0n } = token.transferFee ?? {};
  if (basisPoints === 0 || maximumFee === 0n) return undefined;
  const cap = maximumFee < token.reserve ? `, up to ${tokens(maximumFee, token)}` : "";
  return percent(basisPoints / 10_000) + cap;
}
