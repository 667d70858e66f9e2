import { explainError, isTooLarge, Refusal, SendError } from "@uamm/sdk";
import { sentence } from "../lib/format";

/** A refusal in the words of someone who is using the page. */
export interface Wording {
  title: string;
  advice: string;
}

/** What the wording of a refusal depends on. */
export interface Circumstances {
  /** The largest amount that would not be refused, where that is known. Null is none. */
  most?: string | null | undefined;
  /** Whether the pool is being created, so that it has no holders to advise. */
  isNew?: boolean;
}

const WAIT_FOR_PRICE = "This clears by itself when Pyth publishes a usable price.";
const WAIT_FOR_KEEPER = "This lasts until the keeper posts a usable price, or its post lapses.";
const NEEDS_NO_PRICE = "Deposits in proportion and pro rata withdrawals still work.";
const ISSUER = "Only its issuer can undo that.";
const FORGO = "A pro rata withdrawal can leave this token behind and take the rest.";
/** The program has one code for a spread that is too wide, and names the keeper only in its words. */
const CLOSED_BY_KEEPER = "(the keeper's post has closed this token)";
const MISSED: Wording = {
  title: "The price moved past your slippage limit",
  advice: "Nothing was traded. Check the new quote and try again, or raise the limit.",
};

/** Whether the token's issuer, and not the pool or the price, is in the way. */
export function cannotMove({ code }: Refusal): boolean {
  return ["VaultFrozen", "MintPaused", "TransferHookActive"].includes(code);
}

/** The promise to providers that an amount would break, if one is why it is too large. */
function boundOf({ code, symbol }: Refusal): string {
  const token = symbol ?? "each token";
  if (code === "FloorReached") return `The pool keeps a floor of ${token} for its providers. `;
  return code === "CeilingExceeded"
    ? `The pool limits how much ${symbol ?? "of each token"} it holds. `
    : "";
}

function tooLarge(refusal: Refusal, most: Circumstances["most"]): Wording {
  const why = boundOf(refusal);
  if (why && most === null)
    return {
      title: "This pool is at its limit",
      advice: `${why}No amount passes now, so try another pool.`,
    };
  const otherwise = why ? "Try a smaller amount, or another pool." : "Try a smaller amount.";
  return {
    title: "Too large for this pool",
    advice: why + (most ? `The most that it allows now is ${most}.` : otherwise),
  };
}

export function wordingOf(refusal: Refusal, { most, isNew }: Circumstances = {}): Wording {
  const { code, message } = refusal;
  const blocked = (title: string, remedy: string, forHolders: string): Wording => ({
    title,
    advice: [sentence(message), remedy, ...(isNew ? [] : [forHolders])].join(" "),
  });
  if (cannotMove(refusal)) return blocked("A token cannot move", ISSUER, FORGO);
  if (isTooLarge(refusal)) return tooLarge(refusal, most);
  if (message.endsWith(CLOSED_BY_KEEPER))
    return blocked("The keeper has stopped this trade", WAIT_FOR_KEEPER, NEEDS_NO_PRICE);
  switch (code) {
    case "PriceStale":
    case "RateStale":
      return blocked("The price is stale", WAIT_FOR_PRICE, NEEDS_NO_PRICE);
    case "PriceInFuture":
    case "PriceUncertain":
    case "InvalidRate":
    case "WrongRateAccount":
    case "SpreadTooWide":
      return blocked("The price cannot be trusted now", WAIT_FOR_PRICE, NEEDS_NO_PRICE);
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

/** Any error in the words of someone who is using the page. */
export function explain(error: unknown, circumstances?: Circumstances): string {
  const refusal = error instanceof SendError ? error.refusal : error;
  if (!(refusal instanceof Refusal)) return sentence(explainError(error));
  const { title, advice } = wordingOf(refusal, circumstances);
  return `${title}. ${advice}`;
}
