import { type Market, valueNumber } from "../chain/market";
import { duration, figure, listOf, percent, ppm } from "../lib/format";
import { powersOver, transferFeeOf } from "../pool/issuers";
import { STALE_MOVE, staleCost } from "../pool/staleCost";

/** One way in which a provider of this pool can lose money. */
export interface Risk {
  title: string;
  text: string;
  /** Whether this pool is worse than the examples in that way. */
  grave?: boolean;
}

/** The part of a pool that a hostile keeper cost in a day, for each unit of depth: docs/economics.md. */
const HOSTILE_DAY = 0.00056;

/** The sentence that says what a late price costs at a depth, or nothing where that is unknown. */
function lateMove(market: Market, depth: number, lead: string): string {
  const cost = staleCost(market, depth);
  if (cost === undefined || !market.totalValue) return "";
  const part = percent(cost / valueNumber(market.totalValue));
  return ` ${lead} a move of ${percent(STALE_MOVE)} that Pyth is late for can cost providers about ${market.currency}${figure(cost, 2)} (${part} of the pool) in one swap.`;
}

function stalePrices(market: Market): Risk {
  const oldest = Math.max(...market.tokens.map((token) => token.priceSettings.maxAge));
  const when = market.guard === "off" ? "It has no guard, so" : "Whenever its guard lapses,";
  return {
    title: "Stale prices",
    text:
      `The pool accepts a Pyth price up to ${duration(oldest)} old. ${when} whoever knows a newer one trades against you.` +
      lateMove(market, market.pool.settings.depth, "Before the spread,"),
  };
}

function keeper(market: Market): Risk[] {
  if (market.guard === "off") return [];
  const depth = Math.max(market.pool.guard.depth, market.pool.settings.depth);
  return [
    {
      title: "The keeper",
      text:
        "It posts fresh prices, and cannot take a reserve at a price of its own. A dishonest one can stop trades, or remove the spread." +
        lateMove(market, depth, "Then") +
        ` In a replay of a crash of SOL, at this depth and a fee of 0.01%, such a keeper cost ${percent(HOSTILE_DAY * depth)} of the pool a day.` +
        " One that closes the pool and keeps an old price for itself can take several times more." +
        " The manager can name a new keeper at once.",
    },
  ];
}

function manager({ pool: { timelock } }: Market): Risk {
  const powers =
    "can change the fee, the spread, the depth and the basket, which is enough to drain the pool";
  const pause = "They can pause swaps and deposits at once, but never a pro rata withdrawal.";
  return timelock === 0
    ? {
        title: "The manager, with no timelock",
        text: `With no notice at all, the manager ${powers} before you can leave. ${pause}`,
        grave: true,
      }
    : {
        title: "The manager",
        text: `After ${duration(timelock)} of notice, the manager ${powers}. That notice is your time to leave. ${pause}`,
      };
}

function issuers({ tokens }: Market): Risk[] {
  return tokens.flatMap((token) => {
    const [powers, fee] = [powersOver(token), transferFeeOf(token)];
    const sentences = [
      powers.length > 0 && `It can ${powers.join("; ")}.`,
      fee && `It takes a transfer fee of ${fee} as you deposit, and again as you withdraw.`,
    ].filter(Boolean);
    const text = sentences.join(" ");
    const grave = token.heldPowers.length > 0;
    return text ? [{ title: `The issuer of ${token.symbol}`, text, grave }] : [];
  });
}

function failingToken({ tokens }: Market): Risk {
  const limits = tokens.flatMap(({ symbol, ceilingPpm }) =>
    ceilingPpm > 0 ? [`${symbol} at ${ppm(ceilingPpm)} of its target`] : [],
  );
  const end =
    limits.length > 0
      ? `Ceilings stop ${listOf(limits)}.`
      : "No ceiling limits that here, so it can buy nearly all of them.";
  return {
    title: "A token that fails",
    text: `If one is worth less than its feed says, anyone can sell it for the pool’s other tokens. ${end}`,
  };
}

function fixedTargets({ pool, targetsLag }: Market): Risk[] {
  const text =
    "Targets do not rise as the pool earns. All that lies above them trades with no price impact, so stale prices cost more as it grows.";
  return pool.fixedTargets ? [{ title: "Fixed targets", text, grave: targetsLag }] : [];
}

const PROGRAM: Risk = {
  title: "The program and Pyth",
  text: "The program is unaudited, and whoever can upgrade it can take everything. One wrong price from Pyth can empty the pool.",
};

/** This pool's risks, the grave ones first. */
export function risksOf(market: Market): Risk[] {
  return [
    stalePrices(market),
    ...keeper(market),
    manager(market),
    ...fixedTargets(market),
    ...issuers(market),
    failingToken(market),
    PROGRAM,
  ].toSorted((a, b) => Number(b.grave ?? false) - Number(a.grave ?? false));
}
