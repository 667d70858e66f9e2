import type { AddLiquidityQuote, AddProportionalQuote, OpenPoolQuote } from "./deposit.js";
import type { SwapQuote } from "./swap.js";
import type { CollectFeesQuote, RemoveLiquidityQuote, RemoveOneQuote } from "./withdraw.js";

/** What a deposit or a withdrawal would do. */
export type LiquidityQuote =
  OpenPoolQuote | AddLiquidityQuote | AddProportionalQuote | RemoveLiquidityQuote | RemoveOneQuote;

/** What an instruction would do, with the limits to sign. `kind` names the instruction. */
export type Quote = SwapQuote | LiquidityQuote | CollectFeesQuote;
