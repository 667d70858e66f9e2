import { type Market, valueNumber } from "../chain/market";
import type { useUpgradeAuthority } from "../chain/queries";
import { duration, figure, listOf, percent, ppm } from "../lib/format";
import { powersOver, transferFeeOf } from "../pool/issuers";
import { hasMatured, liveProposal } from "../pool/settings";
import { STALE_MOVE, staleCost } from "../pool/staleCost";

/** One way in which a provider of this pool can lose money. */
export interface Risk {
  title: string;
  text: string;
  /** Whether it is worse here than it need be. */
  grave?: boolean;
  /** The upgrade authority, which is shown after the text. */
  authority?: string;
}

type Upgrader = ReturnType<typeof useUpgradeAuthority>;

/** The part of a pool that a hostile keeper cost in a day, for each unit of depth: docs/economics.md. */
const HOSTILE_DAY = 0.000554;

function hasFloors({ tokens }: Market): boolean {
  return tokens.every(({ floorPpm }) => floorPpm > 0);
}

/** The sentence that says what a late price costs at a depth, or nothing where that is unknown. */
function lateMove(market: Market, depth: number, lead: string): string {
  const cost = staleCost(market, depth);
  if (cost === undefined || !market.totalValue) return "";
  const part = percent(cost / valueNumber(market.totalValue));
  return ` ${lead} a move of ${percent(STALE_MOVE)} that Pyth is late for can cost providers about ${market.currency}${figure(cost, 2)} (${part} of the pool) in one swap.`;
}

/** Whether a keeper is named and is known not to be posting. A pool that is being made has none yet. */
function hasLapsed({ guard, pool }: Market): boolean {
  return guard === "lapsed" && pool.supply > 0n;
}

function whenUnguarded(market: Market): string {
  if (market.guard === "off") return "It has no guard, so";
  if (!market.pool.keeper) return "Nobody posts its guard, so";
  return hasLapsed(market) ? "Its guard has lapsed, so" : "Whenever its guard lapses,";
}

function stalePrices(market: Market): Risk[] {
  const { tokens, pool } = market;
  // One feed that all the tokens share cancels, and leaves only their rates.
  if (new Set(tokens.map(({ feedId }) => feedId)).size === 1) return [];
  const oldest = Math.max(...tokens.map((token) => token.priceSettings.maxAge));
  const text =
    `The pool accepts a Pyth price up to ${duration(oldest)} old. ${whenUnguarded(market)} whoever knows a newer one trades against you.` +
    lateMove(market, pool.settings.depth, "Before the spread,");
  return [{ title: "Stale prices", text }];
}

function rates({ tokens }: Market): Risk[] {
  const rated = tokens.filter(({ rate }) => rate);
  if (rated.length === 0) return [];
  const oldest = Math.max(...rated.map(({ rate }) => rate?.maxAge ?? 0));
  const text =
    `The pool values ${listOf(rated.map(({ symbol }) => symbol))} at what each can be redeemed for, by a rate up to ${duration(oldest)} old.` +
    " If the market falls below that rate, sellers come here, and you hold what they sold." +
    " A rate also moves in steps, and traders take any part of a step that is above the fee.";
  return [{ title: "Rates", text }];
}

function keeper(market: Market): Risk[] {
  if (market.guard === "off") return [];
  const harm = "stop trades, or remove the spread.";
  if (!market.pool.keeper) {
    const text = `None is named, so nothing guards the price. The manager can name one at once, and a dishonest one could ${harm}`;
    return [{ title: "No keeper", text, grave: true }];
  }
  const depth = Math.max(market.pool.guard.depth, market.pool.settings.depth);
  const state = hasLapsed(market)
    ? "It is not posting now, so nothing guards the price, and it can start again at any time. It"
    : `It ${market.guard === "live" ? "posts" : "is meant to post"} fresh prices, and`;
  return [
    {
      title: "The keeper",
      text:
        `${state} cannot take a reserve at a price of its own. A dishonest one can ${harm}` +
        lateMove(market, depth, "Then") +
        ` In a replay of a crash of SOL, at this depth and a fee of 0.01%, such a keeper cost ${percent(HOSTILE_DAY * depth)} of the pool a day.` +
        " One that closes the pool and keeps an old price for itself can take several times more" +
        `${hasFloors(market) ? ", down to the floors" : ""}. The manager can name a new keeper at once.`,
    },
  ];
}

function manager(market: Market): Risk {
  const { timelock } = market.pool;
  const powers =
    "can change the floors, the fee, the spread, the depth and the basket, which is enough to drain the pool";
  const pause = "They can pause swaps and deposits at once, but never a pro rata withdrawal.";
  if (timelock === 0) {
    return {
      title: "The manager, with no timelock",
      text: `With no notice at all, the manager ${powers} before you can leave. ${pause}`,
      grave: true,
    };
  }
  const proposal = liveProposal(market);
  if (!proposal) {
    const text = `After ${duration(timelock)} of notice, the manager ${powers}. That notice is your time to leave. ${pause}`;
    return { title: "The manager", text };
  }
  const when = hasMatured(market)
    ? "The notice of the pending proposal is over, so it can be applied at any moment."
    : `The pending proposal can be applied in ${duration(Number(proposal.effectiveAt - market.snapshot.now))}, which is your time to leave.`;
  return {
    title: "The manager, with a proposal",
    text: `${when} By proposal, the manager ${powers}. ${pause}`,
    grave: true,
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

function failingToken(market: Market): Risk {
  const limits = market.tokens.flatMap(({ symbol, ceilingPpm }) =>
    ceilingPpm > 0 ? [`${symbol} at ${ppm(ceilingPpm)} of its target`] : [],
  );
  const sentences = [
    "If one is worth less than its feed says, anyone can sell it for the pool’s other tokens.",
    hasFloors(market) && "That stops at their floors.",
    limits.length > 0 &&
      `Ceilings stop ${listOf(limits)}, but they count tokens: the higher a wrong price, the more those take.`,
    !hasFloors(market) &&
      limits.length === 0 &&
      "Nothing limits that for every token here, so it can buy nearly all of one.",
  ];
  return { title: "A token that fails", text: sentences.filter(Boolean).join(" ") };
}

function fixedTargets({ pool, targetsLag }: Market): Risk[] {
  const text =
    "Targets do not rise as the pool earns. All that lies above them trades with no price impact, so stale prices cost more as it grows.";
  return pool.fixedTargets ? [{ title: "Fixed targets", text, grave: targetsLag }] : [];
}

function program(market: Market): Risk {
  const reach = hasFloors(market) ? "take all that is above the floors" : "empty a reserve";
  return {
    title: "The program and Pyth",
    text: `The program is unaudited, and a fault in it could lose everything. One wrong price from Pyth can ${reach}.`,
  };
}

function upgrades(upgrader: Upgrader): Risk {
  const title = "Upgrades";
  const power =
    "can replace the program at any time, and so take everything, whatever the floors and the timelock.";
  if (upgrader === "reading") return { title, text: "Reading who can replace the program…" };
  if (upgrader === "unreadable") {
    const text = `The upgrade authority could not be read. Assume that somebody ${power}`;
    return { title, text, grave: true };
  }
  if (upgrader.kind === "nobody") {
    return { title, text: "Nobody can replace the program, so no fault in it can be mended." };
  }
  const authority = upgrader.address;
  if (upgrader.kind === "key")
    return { title, text: `A single key ${power}`, grave: true, authority };
  const text = `An address that has no key ${power} It may be a multisig’s vault, but this page cannot tell who controls it.`;
  return { title, text, authority };
}

/** This pool's risks, the grave ones first. */
export function risksOf(market: Market, upgrader: Upgrader): Risk[] {
  return [
    ...stalePrices(market),
    ...rates(market),
    ...keeper(market),
    manager(market),
    ...fixedTargets(market),
    ...issuers(market),
    failingToken(market),
    program(market),
    upgrades(upgrader),
  ].toSorted((a, b) => Number(b.grave ?? false) - Number(a.grave ?? false));
}
