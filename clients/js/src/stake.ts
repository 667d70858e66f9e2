// The part of each deposit and withdrawal that a wallet's result is about.
//
// An unbalanced move is a proportional one and a swap. The swap's cost belongs to the pool's
// earnings, at the prices of its moment. What its tokens do afterwards belongs to the market.

import { max, min, sum } from "./math/integers.js";
import type { Move, Rebalance } from "./move.js";
import { assetAt, type Pool } from "./pool.js";
import { worthAt, type FairPrice } from "./price-note.js";

const PPM = 1_000_000n;
/** A swap of no noted prices is estimated only where it is at most this part of each reserve. */
const SMALL_PERCENT = 1n;

/** A move, less any shares that were sent to the wallet, which it withdraws after its own. */
export type Stake = {
  readonly move: Move;
  /** The wallet's own shares among the move's, and their part of its amounts. */
  readonly shares: bigint;
  readonly amounts: readonly bigint[];
  /** The wallet's own shares afterwards. */
  readonly left: bigint;
  /** The tokens that its swap added to the wallet's, and took from them. */
  readonly swapped: readonly bigint[];
  /** What that swap gained at the time, which is a loss, or null where that cannot be known. */
  readonly settled: bigint | null;
  readonly isEstimate: boolean;
};

type Swap = Pick<Stake, "swapped" | "settled" | "isEstimate">;

/** What some signed amounts are worth at some prices. */
export function worthIn(
  pool: Pool,
  prices: readonly FairPrice[],
  amounts: readonly bigint[],
): bigint {
  const each = pool.assets.map(({ decimals }, index) =>
    worthAt(assetAt(prices, index), decimals, assetAt(amounts, index)),
  );
  return sum(each);
}

/** The change in the tokens behind a wallet's own shares, beyond those that it paid or took. */
function swappedBy(move: Move, after: Rebalance, held: bigint, left: bigint): bigint[] {
  const minted = move.kind === "deposit" ? move.shares : -move.shares;
  return after.reserves.map((reserve, index) => {
    const added = assetAt(after.added, index);
    const before = ((reserve - added) * held) / (after.supply - minted);
    return (reserve * left) / after.supply - before - (added * (left - held)) / minted;
  });
}

function swapOf(pool: Pool, move: Move, held: bigint, left: bigint): Swap {
  const { rebalance, prices } = move;
  const none = { swapped: pool.assets.map(() => 0n), settled: 0n, isEstimate: false };
  // A last withdrawal fixes the result at its own prices, so its swap has no afterwards.
  if (rebalance === undefined || left === held || left === 0n) return none;
  if (rebalance === null) return { ...none, settled: null };
  const swapped = swappedBy(move, rebalance, held, left);
  if (prices) {
    return { swapped, settled: worthIn(pool, prices, swapped), isEstimate: !rebalance.isExact };
  }
  const isSmall = (amount: bigint, index: number): boolean =>
    100n * max(amount, -amount) <= SMALL_PERCENT * assetAt(rebalance.reserves, index);
  if (!swapped.every(isSmall)) return { ...none, settled: null };
  // It is taken to have cost the fee alone, which stays behind in the tokens that were sold.
  const kept = PPM - BigInt(pool.settings.feePpm);
  const fair = swapped.map((amount) => (amount < 0n ? (amount * kept) / PPM : amount));
  return { swapped: fair, settled: 0n, isEstimate: true };
}

/** One for each move, in order. */
export function stakesOf(pool: Pool, moves: readonly Move[]): Stake[] {
  let left = 0n;
  return moves.map((move) => {
    const [held, isDeposit] = [left, move.kind === "deposit"];
    const shares = isDeposit ? move.shares : min(move.shares, held);
    left += isDeposit ? shares : -shares;
    const amounts = move.amounts.map((amount) => (amount * shares) / max(move.shares, 1n));
    return { move, shares, amounts, left, ...swapOf(pool, move, held, left) };
  });
}
