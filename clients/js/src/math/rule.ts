// The one rule where the supply changes: per share, what came in pays for what went out. A reserve
// per share goes from `R/TS` to `R'/TS'`, and the curves are read at `R·TS'` and `R'·TS`.

import { Curve, lessThanReserve, type Market, type Terms } from "./curve.js";
import { fitting, MathError } from "./error.js";
import { min, U64_MAX } from "./integers.js";
import { ask, bid, unitOfAll } from "./price.js";
import { add, div, mul, mulDiv, scaled, toInteger, ZERO, type Scaled } from "./scaled.js";
import { balanceOf, largestPaid, type Balance } from "./solve.js";

/** One token of a deposit. */
export type Deposit = Market & { readonly amount: bigint };

type Leg = Deposit & { readonly after: bigint; readonly bid: Scaled; readonly ask: Scaled };

/** Both sides of the rule, where the supply becomes `supply`. */
function balance(terms: Terms, legs: readonly Leg[], supply: bigint): Balance {
  let [credit, cost] = [ZERO, ZERO];
  for (const leg of legs) {
    const curve = new Curve(terms, leg, supply);
    if (leg.after > curve.reserve) {
      credit = add(credit, mul(curve.credit(leg.after), leg.bid, "down"), "down");
    } else if (leg.after < curve.reserve) {
      cost = add(cost, mul(curve.cost(leg.after), leg.ask, "up"), "up");
    }
  }
  return balanceOf(credit, cost);
}

/** More shares than the deposit can pay for: the paper's `d₀·TS/TV` at the bids, plus one. */
function tooManyShares(legs: readonly Leg[], supply: bigint): bigint {
  let [deposit, pool] = [ZERO, ZERO];
  for (const leg of legs) {
    deposit = add(deposit, mul(scaled(leg.amount), leg.bid, "up"), "up");
    pool = add(pool, mul(scaled(leg.reserve), leg.bid, "down"), "down");
  }
  return toInteger(mulDiv(deposit, scaled(supply), pool, "up"), "down") + 1n;
}

/** The most shares that a deposit in any mix pays for. It can be zero. */
export function addLiquidity(terms: Terms, deposits: readonly Deposit[], supply: bigint): bigint {
  const unit = unitOfAll(deposits.map(({ price }) => price));
  const legs = deposits.map((deposit): Leg => {
    const reserve = fitting(deposit.reserve + deposit.amount);
    if (reserve === 0n) throw new MathError("EmptyReserve");
    const prices = { bid: bid(deposit.price, terms.feePpm, unit), ask: ask(deposit.price, unit) };
    return { ...deposit, ...prices, after: reserve * supply };
  });
  const stocked = legs.filter(({ reserve }) => reserve > 0n);
  if (stocked.length === 0) throw new MathError("EmptyReserve");
  // With this many shares no reserve per share falls, so there is nothing to pay for.
  const proportional = stocked.map((leg) => (leg.amount * supply) / leg.reserve).reduce(min);
  const tooMany = min(tooManyShares(legs, supply), U64_MAX - supply);
  if (proportional >= tooMany) throw new MathError("Overflow");
  return largestPaid(proportional, tooMany, (minted) => balance(terms, legs, supply + minted));
}

/** The most of `buy`, one of `markets`, that burning `shares` pays for. It can be zero. */
export function removeOne(
  terms: Terms,
  markets: readonly Market[],
  supply: bigint,
  shares: bigint,
  buy: Market,
): bigint {
  const left = supply - shares;
  const unit = unitOfAll(markets.map(({ price }) => price));
  // The holder leaves their part of every other reserve behind, which sells it to the pool.
  let credit = ZERO;
  for (const market of markets) {
    if (market.reserve === 0n) throw new MathError("EmptyReserve");
    if (market === buy) continue;
    const earned = new Curve(terms, market, left).credit(market.reserve * supply);
    credit = add(credit, mul(earned, bid(market.price, terms.feePpm, unit), "down"), "down");
  }
  const bought = new Curve(terms, buy, left).output(div(credit, ask(buy.price, unit), "down"));
  const owed = add(scaled(buy.reserve * shares), bought, "down");
  return lessThanReserve(div(owed, scaled(supply), "down"), buy);
}
