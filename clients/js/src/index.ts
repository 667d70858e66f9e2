/**
 * Quotes, transactions and events for UAMM pools. Amounts are `bigint` atoms, and values are
 * `bigint` in the feeds' quote currency with `VALUE_DECIMALS` decimals. The generated builder of
 * every instruction is in `@uamm/sdk/program`.
 */

export { WRAPPED_SOL } from "./addresses.js";
export { AmountError, formatAmount, formatValue, parseAmount, parseValue } from "./amount.js";
export type { AccountData } from "./external/bytes.js";
export type { Reading } from "./external/pyth.js";
export type { Transfer, TransferFee } from "./external/token.js";
export { LOCKED_SHARES } from "./generated/constants.js";
export { UAMM_PROGRAM_ADDRESS } from "./generated/index.js";
export { getQuoteInstruction, type UserAccounts } from "./instruction.js";
export { findKnownToken, KNOWN_TOKENS, type KnownToken } from "./known.js";
export { parseEvents, parseRefusal, type PoolEvent } from "./logs.js";
export type { PriceSettings } from "./math/price.js";
export type { Breakdown } from "./math/swap.js";
export { SHARE_DECIMALS, VALUE_DECIMALS } from "./math/value.js";
export {
  decodePool,
  findAsset,
  type Asset,
  type AssetRef,
  type IssuerPower,
  type PendingProposal,
  type Pool,
  type Settings,
} from "./pool.js";
export {
  equalAmounts,
  quoteAddLiquidity,
  quoteAddProportional,
  quoteDepositValue,
  quoteOpenPool,
  sharesForAmount,
  sharesWorth,
  type AddLiquidityQuote,
  type AddProportionalQuote,
  type OpenPoolQuote,
  type Split,
} from "./quote/deposit.js";
export type { LiquidityQuote, Quote } from "./quote/index.js";
export {
  quoteSwapExactIn,
  quoteSwapExactOut,
  spontaneousPrice,
  type SwapExactInQuote,
  type SwapExactOutQuote,
  type SwapQuote,
} from "./quote/swap.js";
export {
  quoteCollectFees,
  quoteRemoveLiquidity,
  quoteRemoveOne,
  type CollectFeesQuote,
  type RemoveLiquidityQuote,
  type RemoveOneQuote,
} from "./quote/withdraw.js";
export { Refusal, type RefusalCode } from "./refusal.js";
export {
  reportPool,
  worth,
  type AssetReport,
  type PoolReport,
  type PriceReport,
} from "./report.js";
export {
  fetchBalances,
  fetchPool,
  fetchPools,
  fetchSnapshot,
  type Balances,
} from "./rpc/accounts.js";
export { createClient, type Client, type ClientOptions } from "./rpc/client.js";
export { createLookupTable } from "./rpc/create-lookup-table.js";
export { createPool, fetchMint, type NewPool, type OpeningAsset } from "./rpc/create-pool.js";
export {
  explainError,
  SendError,
  SimulationError,
  type SendOutcome,
  type Sent,
} from "./rpc/errors.js";
export { fetchTrades, type Trade } from "./rpc/history.js";
export { fetchPosition, type Position } from "./rpc/position.js";
export {
  prepareInstructions,
  prepareQuote,
  type Prepared,
  type PrepareOptions,
} from "./rpc/prepare.js";
export {
  confirmSignature,
  executeInstructions,
  executeQuote,
  sendSigned,
  type Receipt,
  type SendOptions,
} from "./rpc/send.js";
export { fetchQuoteInstructions } from "./rpc/wallet-setup.js";
export { accountsToQuote, createSnapshot, type Snapshot, type Time } from "./snapshot.js";
