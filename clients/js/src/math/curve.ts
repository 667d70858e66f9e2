// One reserve's curve: flat on one side of the target, constant-product on the other. It sees a
// virtual reserve, `(depth − 1)·T + R`, and a virtual target, `W = depth·T`.

import { MathError } from "./error.js";
import { distance, max, min } from "./integers.js";
import type { Price } from "./price.js";
import {
  add,
  atMost,
  div,
  isZero,
  mul,
  mulDiv,
  ONE,
  saturatingSub,
  scaled,
  toInteger,
  type Round,
  type Scaled,
} from "./scaled.js";

/** An exact-out input may be up to 2²⁶ times the virtual reserve. */
const SATURATION_BITS = 26;

/** The settings that shape a pool's prices. */
export type Terms = {
  readonly feePpm: number;
  readonly depth: number;
  readonly inputSlippage: boolean;
};

/** One token as pricing sees it: its reserve (`R`), its target (`T`) and its price. */
export type Market = { readonly reserve: bigint; readonly target: bigint; readonly price: Price };

/** Rounds an output down, and refuses one that would empty its reserve. */
export function lessThanReserve(output: Scaled, buy: Market): bigint {
  const atoms = toInteger(output, "down");
  if (atoms >= buy.reserve) throw new MathError("InsufficientLiquidity");
  return atoms;
}

/** A reserve and its target, in atoms or in any common multiple of them. */
export class Curve {
  readonly reserve: bigint;
  private readonly target: bigint;

  constructor(
    private readonly terms: Terms,
    market: Market,
    factor = 1n,
  ) {
    this.reserve = market.reserve * factor;
    this.target = market.target * factor;
  }

  /** `φ(R) − φ(end)`, rounded up: the fair atoms that lowering the reserve to `end` costs. */
  cost(end: bigint): Scaled {
    if (end >= this.target) return scaled(this.reserve - end, "up");
    return this.bentMove(min(this.reserve, this.target), end, "up");
  }

  /** `ψ(end) − ψ(R)`, rounded down: the fair atoms that raising the reserve to `end` earns. */
  credit(end: bigint): Scaled {
    if (!this.terms.inputSlippage || end <= this.target) return scaled(end - this.reserve);
    return this.bentMove(max(this.reserve, this.target), end, "down");
  }

  /** The inverse of `cost`, rounded down: how far `fair` atoms lower the reserve. */
  output(fair: Scaled): Scaled {
    if (this.reserve <= this.target) return this.bentOutput(this.reserve, fair);
    const flat = scaled(this.reserve - this.target);
    if (atMost(fair, flat)) return fair;
    return add(this.bentOutput(this.target, saturatingSub(fair, flat, "down")), flat, "down");
  }

  /** The inverse of `credit`, rounded up: the flat part, and then `V²·Δ/(W² − V·Δ)`. */
  input(fair: Scaled): Scaled {
    const flat = scaled(this.target - this.reserve);
    if (!this.terms.inputSlippage || atMost(fair, flat)) return fair;
    const start = this.virtualAt(max(this.reserve, this.target), "up");
    const push = mul(start, saturatingSub(fair, flat, "up"), "up");
    const product = this.constantProduct("down");
    const room = saturatingSub(product, push, "down");
    if (isZero(room) || !atMost(product, { ...room, exponent: room.exponent + SATURATION_BITS })) {
      throw new MathError("InputSaturated");
    }
    return add(mulDiv(start, push, room, "up"), flat, "up");
  }

  /** `dφ/dR` inverted, rounded down: the atoms that the next fair atom buys. */
  outputSlope(): Scaled {
    if (this.reserve >= this.target) return ONE;
    const start = this.virtualAt(this.reserve, "down");
    return mulDiv(start, start, this.constantProduct("up"), "down");
  }

  /** `dψ/dR`, rounded down: the fair atoms that the next atom earns. */
  creditSlope(): Scaled {
    if (!this.terms.inputSlippage || this.reserve <= this.target) return ONE;
    const start = this.virtualAt(this.reserve, "up");
    return div(this.constantProduct("down"), mul(start, start, "up"), "down");
  }

  private virtualAt(level: bigint, round: Round): Scaled {
    const extra = mul(scaled(this.target, round), scaled(BigInt(this.terms.depth - 1)), round);
    return add(extra, scaled(level, round), round);
  }

  /** `W²`. */
  private constantProduct(round: Round): Scaled {
    const width = this.virtualAt(this.target, round);
    return mul(width, width, round);
  }

  /** The fair atoms that a move from the reserve to `end` is worth, where it bends from `knee`. */
  private bentMove(knee: bigint, end: bigint, round: Round): Scaled {
    const against = round === "up" ? "down" : "up";
    const ends = mul(this.virtualAt(knee, against), this.virtualAt(end, against), against);
    const length = scaled(distance(knee, end), round);
    const bent = mulDiv(this.constantProduct(round), length, ends, round);
    return add(bent, scaled(distance(this.reserve, knee), round), round);
  }

  /** `V²·Δ/(W² + V·Δ)`, from the virtual reserve `V` at the knee. */
  private bentOutput(knee: bigint, fair: Scaled): Scaled {
    const start = this.virtualAt(knee, "down");
    const pull = mul(start, fair, "down");
    return mulDiv(start, pull, add(this.constantProduct("up"), pull, "up"), "down");
  }
}
