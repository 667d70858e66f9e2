import type { Refusal } from "@uamm/sdk";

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
const TOO_LARGE: Wording = { title: "Too large for this pool", advice: "Try a smaller amount." };

/** Whether the token's issuer, and not the pool or the price, is in the way. */
export function cannotMove({ code }: Refusal): boolean {
  return ["VaultFrozen", "MintPaused", "TransferHookActive"].includes(code);
}

export function wordingOf(refusal: Refusal): Wording {
  const { code, message } = refusal;
  if (cannotMove(refusal))
    return { title: "A token cannot move", advice: `${sentence(message)} ${ISSUER}` };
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
    case "InsufficientLiquidity":
    case "InputSaturated":
    case "TooManyShares":
    case "Overflow":
      return TOO_LARGE;
    case "ZeroOutput":
      return { title: "Too small to give anything", advice: "Try a larger amount." };
    default:
      return { title: "The pool refuses this", advice: sentence(message) };
  }
}

export function sentence(text: string): string {
  return /[.!?]$/.test(text) ? text : `${text}.`;
}
