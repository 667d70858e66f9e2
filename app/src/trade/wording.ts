import type { Refusal } from "@uamm/sdk";
import { isTooLarge } from "./attempt";

/** A refusal in the words of someone who is using the page. */
export interface Wording {
  title: string;
  advice: string;
}

const WAIT_FOR_PRICE =
  "This clears by itself when Pyth publishes a usable price. Deposits in proportion and pro rata withdrawals still work.";
const ISSUER =
  "Only its issuer can undo that. A pro rata withdrawal can leave this token behind and take the rest.";
const MISSED: Wording = {
  title: "The price moved past your limit",
  advice: "Nothing was traded. Check the new quote and try again, or raise the slippage limit.",
};

/** Whether the token's issuer, and not the pool or the price, is in the way. */
export function cannotMove({ code }: Refusal): boolean {
  return ["VaultFrozen", "MintPaused", "TransferHookActive"].includes(code);
}

function tooLarge({ code, symbol }: Refusal, most: string | undefined): Wording {
  const isCeiling = code === "CeilingExceeded";
  const why = isCeiling ? `The pool limits how much ${symbol ?? "of each token"} it holds. ` : "";
  const otherwise = isCeiling ? "Try a smaller amount, or another pool." : "Try a smaller amount.";
  return {
    title: "Too large for this pool",
    advice: why + (most ? `The most that it allows now is ${most}.` : otherwise),
  };
}

/** `most` is the largest amount that would not be refused, where that is known. */
export function wordingOf(refusal: Refusal, most?: string): Wording {
  const { code, message } = refusal;
  if (cannotMove(refusal))
    return { title: "A token cannot move", advice: `${sentence(message)} ${ISSUER}` };
  if (isTooLarge(refusal)) return tooLarge(refusal, most);
  switch (code) {
    case "PriceStale":
      return { title: "The price is stale", advice: `${sentence(message)} ${WAIT_FOR_PRICE}` };
    case "PriceInFuture":
    case "PriceUncertain":
    case "SpreadTooWide":
      return {
        title: "The price cannot be trusted now",
        advice: `${sentence(message)} ${WAIT_FOR_PRICE}`,
      };
    case "TransferFeeTooHigh":
      return { title: "A token’s transfer fee is too high", advice: sentence(message) };
    case "SwapsPaused":
      return {
        title: "Swaps are paused",
        advice:
          "The pool’s manager has stopped everything that trades one token for another. You can still withdraw pro rata, or choose another pool.",
      };
    case "DepositsPaused":
      return {
        title: "Deposits are paused",
        advice:
          "The pool’s manager has stopped deposits. You can still withdraw, or choose another pool.",
      };
    case "OutputBelowMinimum":
    case "InputAboveMaximum":
    case "SharesBelowMinimum":
      return MISSED;
    case "ZeroOutput":
      return { title: "Too small to give anything", advice: "Try a larger amount." };
    default:
      return { title: "The pool refuses this", advice: sentence(message) };
  }
}

export function sentence(text: string): string {
  return /[.!?]$/.test(text) ? text : `${text}.`;
}
