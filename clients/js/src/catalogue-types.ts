import type { Address } from "@solana/kit";

/** A mainnet mint, and the Pyth feed that prices it in US dollars. */
export type KnownToken = {
  readonly symbol: string;
  readonly name: string;
  readonly mint: Address;
  readonly feedId: string;
  /** The feed's account in shard 0 of Pyth's push oracle, where Pyth posts the feeds it sponsors. */
  readonly priceAccount: Address;
  readonly decimals: number;
  /** Whether it is meant to stay at one dollar. */
  readonly isStable: boolean;
};

/** A known token, whose price is its feed's times its rate's, if it has one. */
export type CatalogueToken = KnownToken & {
  readonly feed: KnownFeed;
  /** The feed of what one token can be redeemed for, in the token that `feed` prices. */
  readonly rate: KnownFeed | null;
  /** Whether a pool takes it only with `allowIssuerPowers`. */
  readonly hasIssuerPowers: boolean;
};

/** A Pyth feed, and how often its usual account is updated. Times are in seconds. */
export type KnownFeed = {
  /** As Pyth names it, such as `SOL/USD`. */
  readonly name: string;
  readonly feedId: string;
  readonly priceAccount: Address;
  /** Whether Pyth keeps that account fresh. */
  readonly isSponsored: boolean;
  /** The median gap between updates that observers reported. */
  readonly usualGap: number;
  /** The longest gap that they reported. */
  readonly longestGap: number | null;
  /** The longest gap to allow for. With a lower `maxAge`, trades fail at times. */
  readonly expectedGap: number;
  /** A `maxAge` that suits it. */
  readonly maxAge: number;
};
