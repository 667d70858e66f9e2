// What a wallet has made in a pool, from its ledger and one snapshot.

import { estimateGain, estimateMove } from "./estimate.js";
import { interpolate, type HistoryEntry } from "./history.js";
import { lastPrices } from "./last-prices.js";
import { max, sum } from "./math/integers.js";
import { SHARE_DECIMALS } from "./math/value.js";
import type { Move, Rebalance } from "./move.js";
import { assetAt } from "./pool.js";
import { reportPool } from "./report.js";
import type { Snapshot } from "./snapshot.js";
import { stakesOf, worthIn, type Stake } from "./stake.js";

export type { Move, Rebalance };

const WHOLE_SHARE = 10n ** BigInt(SHARE_DECIMALS);

/** What a wallet has done in a pool. It changes only when the wallet's shares do. */
export type Ledger = {
  /** The shares in all of its accounts. */
  readonly shares: bigint;
  /** Oldest first. */
  readonly moves: readonly Move[];
  /**
   * Why the gain is unknown: `HistoryMissing` where the node lacks part of the history or the limit
   * cut it short, and `SharesTransferred` where the wallet has sent shares of its deposits away, or
   * has only shares that were sent to it.
   */
  readonly gaps: readonly ("HistoryMissing" | "SharesTransferred")[];
  /** The pool's history, where a move noted no prices. */
  readonly history: readonly HistoryEntry[];
  /** Whether the wallet has shares, has had some, or has a share account whose past is unknown. */
  readonly isUsed: boolean;
};

/** A wallet's part of a pool. A list of amounts has one entry for each asset. */
export type Position = Pick<Ledger, "shares" | "gaps"> & {
  /**
   * The shares that were sent to it, whether it holds them still or has withdrawn them. They count
   * in what it holds and has withdrawn, but not in its gain or its change.
   */
  readonly receivedShares: bigint;
  /** The shares' part of each reserve. */
  readonly tokens: readonly bigint[];
  /** What that is worth at the last fair prices, or null where an asset has none. */
  readonly value: bigint | null;
  /** All that the wallet has sent in deposits. */
  readonly deposited: readonly bigint[];
  /** All that it has received from withdrawals. */
  readonly withdrawn: readonly bigint[];
  /**
   * The gain against holding what it deposited: `tokens + withdrawn − deposited`, at the last fair
   * prices. It is null where there is a gap.
   */
  readonly gain: bigint | null;
  /** Each move, oldest first, with its worth at the time where that is known. */
  readonly moves: readonly (Move & { readonly value: bigint | null })[];
  /** What the deposits were worth when they were made. */
  readonly depositedValue: bigint | null;
  /** What the withdrawals were worth when they were made. */
  readonly withdrawnValue: bigint | null;
  /** `value + withdrawnValue − depositedValue`, which is `priceMoves + earned`. */
  readonly change: bigint | null;
  /** The part of the change that holding the tokens behind its shares would have brought too. */
  readonly priceMoves: bigint | null;
  /**
   * The rest: what trades have added to those tokens, less what its own moves cost. It is at the
   * last fair prices, or at those at which the wallet left, and null without them.
   */
  readonly earned: bigint | null;
  /** Whether a move noted no prices, and its worth is an estimate. */
  readonly isEstimate: boolean;
  /** Whether `earned` is an estimate too, as such a move was the last, or was unbalanced. */
  readonly isEarnedEstimate: boolean;
};

type Point = Pick<HistoryEntry, "time" | "shareValue">;
type Valued = Stake & { readonly value: bigint | null };

function total(values: readonly (bigint | null)[]): bigint | null {
  return values.every((value) => value !== null) ? sum(values) : null;
}

/** The history, and then the present. */
function pointsOf(
  snapshot: Snapshot,
  history: readonly Point[],
  totalValue: bigint | null,
): Point[] {
  const [last, { now, pool }] = [history.at(-1), snapshot];
  if (!last || last.time >= now || !totalValue) return [...history];
  return [...history, { time: now, shareValue: (totalValue * WHOLE_SHARE) / pool.supply }];
}

/** What a move's shares were worth when it was made, or null where the history had not yet begun. */
function worthOfShares(points: readonly Point[], { time, shares }: Move): bigint | null {
  if (time === null || !points[0] || time < points[0].time) return null;
  return (interpolate(points, time, ({ shareValue }) => shareValue) * shares) / WHOLE_SHARE;
}

/** Splits moves into stays in the pool. Each but the last, which can be empty, ends with no shares. */
function staysOf(stakes: readonly Valued[]): { closed: Valued[][]; open: Valued[] } {
  const closed: Valued[][] = [];
  let open: Valued[] = [];
  for (const stake of stakes.filter(({ shares }) => shares > 0n)) {
    open.push(stake);
    if (stake.left !== 0n) continue;
    closed.push(open);
    open = [];
  }
  return { closed, open };
}

function added({ pool }: Snapshot, lists: readonly (readonly bigint[])[]): bigint[] {
  return pool.assets.map((_, index) => sum(lists.map((amounts) => assetAt(amounts, index))));
}

function ofKind<T extends Stake>(stakes: readonly T[], kind: Move["kind"]): T[] {
  return stakes.filter(({ move }) => move.kind === kind);
}

/** What the wallet put in and took out. With `isSwapped`, it put in what its swaps made of that. */
function flowsOf(
  snapshot: Snapshot,
  stakes: readonly Stake[],
  isSwapped: boolean,
): Record<"spent" | "taken", bigint[]> {
  const of = (kind: Move["kind"]): (readonly bigint[])[] =>
    ofKind(stakes, kind).map(({ amounts }) => amounts);
  const swaps = isSwapped ? stakes.map(({ swapped }) => swapped) : [];
  return {
    spent: added(snapshot, [...of("deposit"), ...swaps]),
    taken: added(snapshot, of("withdrawal")),
  };
}

/** The part of a move's worth that its own shares had. */
function ownValue({ move, shares, value }: Valued): bigint | null {
  if (shares === 0n) return 0n;
  return value && (value * shares) / move.shares;
}

/** The gain against holding that a stay ended with, or null where its last prices are unknown. */
function gainOnLeaving(snapshot: Snapshot, stay: readonly Valued[]): bigint | null {
  const [exit, { pool }] = [stay.at(-1) as Valued, snapshot];
  const [{ prices, kind }, value] = [exit.move, ownValue(exit)];
  const { spent, taken } = flowsOf(snapshot, stay, true);
  if (prices) return worthIn(pool, prices, taken) - worthIn(pool, prices, spent);
  if (value === null) return null;
  return estimateGain(pool, { spent, taken }, { kind, amounts: exit.amounts, value });
}

/** A wallet's position at a snapshot's prices. It needs no network. */
export function positionOf(snapshot: Snapshot, ledger: Ledger): Position {
  const [{ shares, gaps }, { pool }, prices] = [ledger, snapshot, lastPrices(snapshot)];
  const { assets, totalValue } = reportPool(snapshot);
  const partOf = (count: bigint): bigint[] =>
    assets.map(({ reserve }) => (pool.supply === 0n ? 0n : (reserve * count) / pool.supply));
  const worthNow = (amounts: readonly bigint[]): bigint | null =>
    prices && worthIn(pool, prices, amounts);
  const known = (figure: bigint | null): bigint | null => (gaps.length === 0 ? figure : null);

  const points = pointsOf(snapshot, ledger.history, totalValue);
  const valueOf = (move: Move): bigint | null =>
    move.prices
      ? worthIn(pool, move.prices, move.amounts)
      : estimateMove(pool, move, worthOfShares(points, move));
  const stakes = stakesOf(pool, ledger.moves).map((it) => ({ ...it, value: valueOf(it.move) }));
  const [deposits, withdrawals] = [ofKind(stakes, "deposit"), ofKind(stakes, "withdrawal")];
  const amountsOf = (some: readonly Stake[]): bigint[] =>
    added(
      snapshot,
      some.map(({ move }) => move.amounts),
    );
  const worthThen = (some: readonly Valued[]): bigint | null =>
    known(total(some.map(({ value }) => value)));

  const own = stakes.at(-1)?.left ?? 0n;
  const [held, depositedValue] = [worthNow(partOf(own)), worthThen(deposits)];
  const change = total([held, ...withdrawals.map(ownValue), depositedValue && -depositedValue]);
  const gainNow = (some: readonly Stake[], isSwapped: boolean): bigint | null => {
    const { spent, taken } = flowsOf(snapshot, some, isSwapped);
    const paid = worthNow(spent);
    return known(total([held, worthNow(taken), paid && -paid]));
  };
  const { closed, open } = staysOf(stakes);
  const past = closed.map((stay) => gainOnLeaving(snapshot, stay));
  const earned = total([...past, gainNow(open, true), ...stakes.map(({ settled }) => settled)]);
  const isLeftUnnoted = closed.some((stay) => !stay.at(-1)?.move.prices);
  const isEarnedEstimate = earned !== null && (isLeftUnnoted || stakes.some((it) => it.isEstimate));
  const passedOn = sum(stakes.map((stake) => stake.move.shares - stake.shares));
  return {
    ...{ shares, gaps, depositedValue, change, earned, isEarnedEstimate },
    receivedShares: gaps.includes("HistoryMissing") ? 0n : max(shares - own, 0n) + passedOn,
    tokens: partOf(shares),
    value: worthNow(partOf(shares)),
    moves: stakes.map(({ move, value }) => ({ ...move, value })),
    deposited: amountsOf(deposits),
    withdrawn: amountsOf(withdrawals),
    withdrawnValue: worthThen(withdrawals),
    gain: gainNow(stakes, false),
    priceMoves: total([change, earned && -earned]),
    isEstimate: stakes.some(({ move, value }) => !move.prices && value !== null),
  };
}
