// A pool as `decodePool` gives it.

import type { Address } from "@solana/kit";

import type { Token } from "./addresses.js";
import type { Reading } from "./external/pyth.js";
import type { IssuerPower } from "./external/token.js";
import type * as program from "./generated/index.js";
import type { GuardPrice, PriceSettings } from "./math/price.js";

/** The settings of a pool as a whole. */
export type Settings = Readonly<program.Settings>;

/** The terms on which a keeper's posts price trades. */
export type Guard = {
  /** The curve's depth while a post is live. */
  readonly depth: number;
  /** The longest that a post stays live, in seconds. Zero turns the guard off. */
  readonly life: number;
};

/** A second Pyth feed, by which an asset's own is multiplied: what it can be redeemed for. */
export type Rate = {
  /** The feed, in hexadecimal. */
  readonly feedId: string;
  /** The usual account of that feed. */
  readonly priceAccount: Address;
  /** The oldest rate that the pool accepts, in seconds. */
  readonly maxAge: number;
  /** The newest rate that the pool has used. */
  readonly reading: Reading;
};

/** One token of a pool. Amounts are in atoms. */
export type Asset = Token & {
  /** The name that the creator gave it. It proves nothing about the mint. */
  readonly symbol: string;
  readonly decimals: number;
  readonly vault: Address;
  /** Its Pyth feed, in hexadecimal. */
  readonly feedId: string;
  /** The usual account of that feed. */
  readonly priceAccount: Address;
  /** What the pool records that the shareholders own (`R`). */
  readonly reserve: bigint;
  /** The reserve below which buyers pay a price impact (`T`). It rises as the pool earns. */
  readonly target: bigint;
  /** What the pool's `basketShares` stand for, as deposited or last proposed. */
  readonly basket: bigint;
  readonly managerFees: bigint;
  /** The newest price that the pool has used. */
  readonly reading: Reading;
  readonly priceSettings: PriceSettings;
  readonly issuerPowers: readonly IssuerPower[];
  /** What the supply would own, had the basket only been held. Gain is measured against it. */
  readonly basketTarget: bigint;
  /** The limit on raising the reserve, in millionths of the target. Zero is no ceiling. */
  readonly ceilingPpm: number;
  /** The limit on lowering the reserve, in millionths of the target. Zero or absent is no floor. */
  readonly floorPpm?: number;
  /** Where it has a rate, its price is its feed's times this one's. */
  readonly rate?: Rate | null;
  /** All that swaps have sold of it to the pool. It wraps around at 2⁶⁴. */
  readonly volume: bigint;
  /** Its part of the keeper's latest post, which need not be live. */
  readonly guardPrice: GuardPrice;
};

/** Settings that the manager has announced. */
export type PendingProposal = {
  /** The Unix time from which they can be applied. */
  readonly effectiveAt: bigint;
  /** The last second in which they can. */
  readonly lapsesAt: bigint;
  /** Whether others than the manager may apply it, which ends at a handover. Absent is false. */
  readonly anyoneApplies?: boolean;
  /** All that would change, for `withChanges`. `decodePool` always gives it. */
  readonly allChanges?: readonly program.Change[];
  /** Those of them that `settings`, `assets` and `basket` cannot say. */
  readonly changes: readonly program.Change[];
  readonly settings: Settings;
  readonly assets: readonly { priceAccount: Address; priceSettings: PriceSettings }[];
  /** The new targets for a supply of `shares`, or null to keep the present ones. */
  readonly basket: { amounts: readonly bigint[]; shares: bigint } | null;
};

/** A pool's account, decoded. */
export type Pool = {
  readonly address: Address;
  readonly programAddress: Address;
  /** Its number among its creator's pools. */
  readonly index: number;
  readonly creator: Address;
  readonly manager: Address;
  readonly pendingManager: Address | null;
  readonly shareMint: Address;
  /** An address lookup table that the manager suggests. */
  readonly lookupTable: Address | null;
  /** The shares (`TS`). It is zero until the pool opens. */
  readonly supply: bigint;
  readonly basketShares: bigint;
  /** The notice for a change of settings, in seconds. */
  readonly timelock: number;
  readonly swapsPaused: boolean;
  readonly depositsPaused: boolean;
  readonly settings: Settings;
  readonly proposal: PendingProposal | null;
  readonly assets: readonly Asset[];
  /** Who may post the guard. */
  readonly keeper: Address | null;
  readonly guard: Guard;
  /** The sequence of the keeper's latest post, or zero where there is none. */
  readonly guardSequence: bigint;
  /** The last second in which that post can be live. */
  readonly guardExpires: bigint;
  /** Whether the targets stay where they are, and do not rise with the reserves. */
  readonly fixedTargets: boolean;
  /** Once the targets have risen, each is `basket · supply · mantissa · 2^exponent`. */
  readonly targetScale: { readonly mantissa: bigint; readonly exponent: number } | null;
};
