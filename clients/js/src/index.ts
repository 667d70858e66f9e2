/**
 * Quotes, transactions and events for UAMM pools. Amounts are `bigint` atoms, and values are
 * `bigint` in the feeds' quote currency with `VALUE_DECIMALS` decimals. The generated builder of
 * every instruction is in `@uamm/sdk/program`.
 */

export { WRAPPED_SOL } from "./addresses.js";
export { AmountError, formatAmount, formatValue, parseAmount, parseValue } from "./amount.js";
export {
  allSettings,
  basketChange,
  changesBetween,
  previewChanges,
  withChanges,
} from "./changes.js";
export type { AccountData } from "./external/bytes.js";
export type { Reading } from "./external/pyth.js";
export type { HeldPower, IssuerPower, Transfer, TransferFee } from "./external/token.js";
export { LOCKED_SHARES } from "./generated/constants.js";
export { UAMM_PROGRAM_ADDRESS, type Change } from "./generated/index.js";
export {
  decodeHistory,
  performanceOf,
  shareReturnOf,
  type HistoryEntry,
  type Performance,
  type ShareReturn,
} from "./history.js";
export { getQuoteInstruction, type UserAccounts } from "./instruction.js";
export {
  CATALOGUE,
  type CatalogueToken,
  feedWarnings,
  findKnownFeed,
  findKnownToken,
  KNOWN_FEEDS,
  KNOWN_TOKENS,
  type KnownFeed,
  type KnownToken,
} from "./known.js";
export { worth } from "./last-prices.js";
export { parseEvents, parseRefusal, type PoolEvent } from "./logs.js";
export type { GuardPrice, PriceSettings } from "./math/price.js";
export type { Breakdown } from "./math/swap.js";
export { SHARE_DECIMALS, VALUE_DECIMALS } from "./math/value.js";
export {
  decodePool,
  findAsset,
  guardedUntil,
  type Asset,
  type AssetRef,
  type PendingProposal,
  type Pool,
  type Rate,
  type Settings,
} from "./pool.js";
export type { Guard } from "./pool-types.js";
export { positionOf, type Ledger, type Move, type Position, type Rebalance } from "./position.js";
export { parsePpm } from "./ppm.js";
export type { FairPrice } from "./price-note.js";
export { isWideSlippage, WIDE_SLIPPAGE_BPS } from "./quote/checks.js";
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
export { isTooLarge, largestAmount } from "./quote/largest.js";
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
  atRiskUnder,
  reportPool,
  type AssetReport,
  type PoolReport,
  type PriceReport,
  type RateReport,
} from "./report.js";
export {
  checkPriceAccounts,
  fetchPool,
  fetchPools,
  fetchSnapshot,
  fetchSnapshots,
} from "./rpc/accounts.js";
export { fetchBalances, type Balances, type TokenAccount } from "./rpc/balances.js";
export { createClient, type Client, type ClientOptions } from "./rpc/client.js";
export { createLookupTable, fetchLookupTableSteps } from "./rpc/create-lookup-table.js";
export { createPool, nextPoolIndex, type CreationStep } from "./rpc/create-pool.js";
export { draftPool, fetchMint, type NewPool, type OpeningAsset } from "./rpc/draft-pool.js";
export {
  explainError,
  ListingError,
  SendError,
  SimulationError,
  type SendOutcome,
  type Sent,
} from "./rpc/errors.js";
export { fetchHistories, fetchHistory, recordHistoryInstruction } from "./rpc/history.js";
export { checkSigned } from "./rpc/lifetime.js";
export { fetchLedger, fetchPortfolio, fetchPosition, type PortfolioEntry } from "./rpc/position.js";
export {
  prepareInstructions,
  prepareQuote,
  type Prepared,
  type PreparedWithFee,
  type PrepareOptions,
} from "./rpc/prepare.js";
export { estimateNetworkFee, type FeeOptions, type Priority } from "./rpc/priority-fee.js";
export { fetchCreationRent, fetchRents, rentOf, type RentDue, type Rents } from "./rpc/rent.js";
export {
  confirmSent,
  confirmSignature,
  executeInstructions,
  executeQuote,
  sendSigned,
  type Receipt,
  type SendOptions,
} from "./rpc/send.js";
export { fetchShareMetadataInstruction } from "./rpc/share-metadata.js";
export { fetchTrades, type Trade } from "./rpc/transactions.js";
export { fetchUpgradeAuthority, type UpgradeAuthority } from "./rpc/upgrade-authority.js";
export { fetchQuoteInstructions } from "./rpc/wallet-setup.js";
export { accountsToQuote, createSnapshot, type Snapshot, type Time } from "./snapshot.js";
