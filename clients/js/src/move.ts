import type { Signature } from "@solana/kit";

import type { FairPrice } from "./price-note.js";

/** The pool just after a deposit or a withdrawal that was not in its proportions. */
export type Rebalance = {
  readonly reserves: readonly bigint[];
  readonly supply: bigint;
  /** What the move added to each reserve, which for a withdrawal is below zero. */
  readonly added: readonly bigint[];
  /** False where the reserves may count the manager's fees, as no note said what those were. */
  readonly isExact: boolean;
};

/** One deposit or withdrawal. */
export type Move = {
  readonly kind: "deposit" | "withdrawal";
  readonly signature: Signature;
  /** In Unix seconds, where the node knows it. */
  readonly time: bigint | null;
  readonly shares: bigint;
  /** What the wallet sent or received of each asset. */
  readonly amounts: readonly bigint[];
  /** The prices that its transaction noted. */
  readonly prices: readonly FairPrice[] | null;
  /** Absent for a move in the pool's proportions, and null where its transaction does not tell. */
  readonly rebalance?: Rebalance | null;
};
