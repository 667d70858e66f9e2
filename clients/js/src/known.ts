// A pool's creator chooses each symbol and feed, and the program cannot tell whether they suit the
// mint. A client can, for these tokens.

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

/** Every known token. */
export const KNOWN_TOKENS: readonly KnownToken[] = [
  {
    symbol: "SOL",
    name: "Solana",
    mint: "So11111111111111111111111111111111111111112" as Address,
    feedId: "ef0d8b6fda2ceba41da15d4095d1da392a0d2f8ed0c6c7bc0f4cfac8c280b56d",
    priceAccount: "7AviUf9nL62mcxNbQGKm4nKDQnPjswo6c5MX4D57HmyE" as Address,
    decimals: 9,
    isStable: false,
  },
  {
    symbol: "USDC",
    name: "USD Coin",
    mint: "EPjFWdd5AufqSSqeM2qN1xzybapC8G4wEGGkZwyTDt1v" as Address,
    feedId: "eaa020c61cc479712813461ce153894a96a6c00b21ed0cfc2798d1f9a9e9c94a",
    priceAccount: "6HAuqASbHEh4w4REJEUUUCginTLfj1kwCh215ZLtMkrT" as Address,
    decimals: 6,
    isStable: true,
  },
  {
    symbol: "USDT",
    name: "Tether USD",
    mint: "Es9vMFrzaCERmJfrF4H2FYD4KCoNkY11McCe8BenwNYB" as Address,
    feedId: "2b89b9dc8fdf9f34709a5b106b472f0f39bb6ca9ce04b0fd7f2e971688e2e53b",
    priceAccount: "3XBYLaF9wisQLaCxTgchH6xeNJGchwDauGpot1GcRMZV" as Address,
    decimals: 6,
    isStable: true,
  },
  {
    symbol: "PYUSD",
    name: "PayPal USD",
    mint: "2b1kV6DkPAnxd5ixfnxCpjxmKwqjjaYmCZfHsFu24GXo" as Address,
    feedId: "c1da1b73d7f01e7ddd54b3766cf7fcd644395ad14f70aa706ec5384c59e76692",
    priceAccount: "F1huL4wkpzHLezvKMXQMgrL6SN7CkG9fYWm4VWSmVbjw" as Address,
    decimals: 6,
    isStable: true,
  },
  {
    symbol: "USDS",
    name: "Sky Dollar",
    mint: "USDSwr9ApdHk5bvJKMjzff41FfuX8bSxdKcR81vTwcA" as Address,
    feedId: "77f0971af11cc8bac224917275c1bf55f2319ed5c654a1ca955c82fa2d297ea1",
    priceAccount: "BC1J4HFFraWf5dnp1wPJWNXkkoMDoHn7v18gzcbh6aGf" as Address,
    decimals: 6,
    isStable: true,
  },
  {
    symbol: "USDG",
    name: "Global Dollar",
    mint: "2u1tszSeqZ3qBWF3uNGPFc8TzMk2tdiwknnRMWGWjGWH" as Address,
    feedId: "daa58c6a3ce7d4b9c46c32a6e646012c17c4a2b24c08dd8c5e476118b855a7da",
    priceAccount: "Gf58wkSwsrEVphGbagXgbp5BEaUbkJfCm1vp8jfehj3L" as Address,
    decimals: 6,
    isStable: true,
  },
  {
    symbol: "cbBTC",
    name: "Coinbase Wrapped BTC",
    mint: "cbbtcf3aa214zXHbiAZQwf4122FBYbraNdFqgw4iMij" as Address,
    feedId: "e62df6c8b4a85fe1a67db44dc12de5db330f7ac66b72dc658afedf0f4a415b43",
    priceAccount: "APgzQGGdv2qCgBkX6aHVkrGePtBVDDg68GiqaM7rmtf5" as Address,
    decimals: 8,
    isStable: false,
  },
];

/** The known token with both this mint and this feed. */
export function findKnownToken(pair: { mint: string; feedId: string }): KnownToken | undefined {
  return KNOWN_TOKENS.find(({ mint, feedId }) => mint === pair.mint && feedId === pair.feedId);
}
