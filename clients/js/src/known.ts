// A pool's creator chooses each symbol and feed, and the program cannot tell whether they suit the
// mint. A client can, for the tokens of the catalogue.

import type { CatalogueToken, KnownFeed, KnownToken } from "./catalogue-types.js";
import { CATALOGUE, KNOWN_FEEDS } from "./catalogue.js";

export { CATALOGUE, KNOWN_FEEDS, type CatalogueToken, type KnownFeed, type KnownToken };

/** The known tokens that their feed prices by itself. `CATALOGUE` has those with a rate too. */
export const KNOWN_TOKENS: readonly KnownToken[] = CATALOGUE.filter(({ rate }) => !rate);

/** The known token with this mint and this feed, and with this rate or, like it, none. */
export function findKnownToken(asset: {
  mint: string;
  feedId: string;
  rate?: { feedId: string } | null | undefined;
}): CatalogueToken | undefined {
  return CATALOGUE.find(
    ({ mint, feedId, rate }) =>
      mint === asset.mint && feedId === asset.feedId && rate?.feedId === asset.rate?.feedId,
  );
}

/** The known feed with this id, in lower case and without `0x`. */
export function findKnownFeed(feedId: string): KnownFeed | undefined {
  return KNOWN_FEEDS.find((feed) => feed.feedId === feedId);
}

/**
 * Why a price or a rate that is read so will be refused as stale at times, as clauses for a person.
 * Nothing is known of any account but a known feed's usual one.
 */
export function feedWarnings(source: {
  feedId: string;
  priceAccount: string;
  maxAge: number;
}): string[] {
  const feed = findKnownFeed(source.feedId);
  if (feed?.priceAccount !== source.priceAccount) return [];
  const { name, expectedGap, maxAge } = feed;
  const gaps =
    `${name} can go ${expectedGap} s without an update and the pool allows ${source.maxAge} s, ` +
    `so trades will fail at times; allow ${maxAge} s`;
  const unsponsored =
    `Pyth does not sponsor ${name}, so its updates can stop at any time, and trades with them, ` +
    "unless you run a price pusher";
  return [source.maxAge < expectedGap && gaps, !feed.isSponsored && unsponsored].filter(
    (warning) => warning !== false,
  );
}
