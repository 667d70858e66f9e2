// Writes both SDKs' tables from catalogue.toml. With --check it only compares.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

import { format } from "prettier";
import { parse } from "smol-toml";

type Feed = {
  id: string;
  account: string;
  sponsored: boolean;
  usual_gap: number;
  longest_gap?: number;
  heartbeat?: number;
  stable?: boolean;
  markets?: Record<string, string>;
};
type Token = {
  name: string;
  mint: string;
  decimals: number;
  feed: string;
  rate?: string;
  issuer_powers?: boolean;
  source?: string;
};

const ROOT = join(import.meta.dirname, "../../..");
const NOTICE = "// Generated from catalogue.toml by `npm run catalogue`. Do not edit.\n\n";
const FEED_KEYS = "id account sponsored usual_gap longest_gap? heartbeat? stable? markets?";
const TOKEN_KEYS = "name mint decimals feed rate? issuer_powers? source?";
/** A rate moves seldom, so a pool should outlast a long silence of its feed. */
const RATE_MAX_AGE = 3_600;

const catalogue = parse(readFileSync(join(ROOT, "catalogue.toml"), "utf8"));

/** The rows of one table, each with the keys that `keys` lists. A key with `?` is optional. */
function rows<Row extends object>(table: string, keys: string): [string, Row][] {
  const listed = keys.split(" ");
  const found = Object.entries(catalogue[table] as unknown as Record<string, Row>);
  for (const [name, row] of found) {
    const missing = listed.find((key) => !key.endsWith("?") && !(key in row));
    const unknown = Object.keys(row).find((k) => !listed.includes(k) && !listed.includes(`${k}?`));
    if (missing) throw new Error(`catalogue.toml: ${name} needs the key ${missing}`);
    if (unknown) throw new Error(`catalogue.toml: ${name} has the unknown key ${unknown}`);
  }
  return found;
}

const feeds = rows<Feed>("feeds", FEED_KEYS);
const tokens = rows<Token>("tokens", TOKEN_KEYS);
const unrated = tokens.filter(([, token]) => !token.rate);
const rated = tokens.filter(([, token]) => token.rate);

function feedNamed(name: string): Feed {
  const found = feeds.find(([other]) => other === name);
  if (!found) throw new Error(`catalogue.toml: no feed is named ${name}`);
  return found[1];
}

/** Where no longest gap was reported, one missed update stands for it. */
function expectedGap(feed: Feed): number {
  return Math.max(feed.longest_gap ?? 2 * feed.usual_gap, feed.heartbeat ?? 0);
}

/** For a price, a quarter more than the expected gap, up to the next half minute. */
function maxAge(name: string, feed: Feed): number {
  const isRate = rated.some(([, token]) => token.rate === name);
  return isRate ? RATE_MAX_AGE : 30 * Math.ceil((1.25 * expectedGap(feed)) / 30);
}

const constant = (feed: string): string => feed.replace(/\W/g, "_");
const text = (value: string): string => JSON.stringify(value);
const isStable = (token: Token): boolean => !token.rate && (feedNamed(token.feed).stable ?? false);

function rust(): string {
  const option = (value?: string | number): string => (value ? `Some(${value})` : "None");
  const market = ([exchange, pair]: [string, string]): string => `("${exchange}", ${text(pair)})`;
  const feed = ([name, feed]: [
    string,
    Feed,
  ]): string => `const ${constant(name)}: KnownFeed = KnownFeed {
    name: ${text(name)},
    id: id(${text(feed.id)}),
    account: pubkey!(${text(feed.account)}),
    is_sponsored: ${feed.sponsored},
    is_stable: ${feed.stable ?? false},
    usual_gap: ${feed.usual_gap},
    longest_gap: ${option(feed.longest_gap)},
    expected_gap: ${expectedGap(feed)},
    max_age: ${maxAge(name, feed)},
    markets: &[${Object.entries(feed.markets ?? {})
      .map(market)
      .join(", ")}],
};
`;
  const token = ([symbol, token]: [string, Token]): string => `    KnownToken {
        symbol: ${text(symbol)},
        name: ${text(token.name)},
        mint: pubkey!(${text(token.mint)}),
        decimals: ${token.decimals},
        feed_id: ${constant(token.feed)}.id,
        feed: &${constant(token.feed)},
        rate: ${option(token.rate && `&${constant(token.rate)}`)},
        has_issuer_powers: ${token.issuer_powers ?? false},
    },
`;
  return `${NOTICE}use anchor_lang::pubkey;

use super::{id, KnownFeed, KnownToken};

${feeds.map(feed).join("\n")}
pub const FEEDS: &[KnownFeed] = &[
${feeds.map(([name]) => `    ${constant(name)},\n`).join("")}];

pub const UNRATED: usize = ${unrated.length};

pub const TOKENS: &[KnownToken] = &[
${[...unrated, ...rated].map(token).join("")}];
`;
}

function typescript(): Promise<string> {
  const feed = ([name, feed]: [string, Feed]): string => `const ${constant(name)}: KnownFeed = {
    name: ${text(name)},
    feedId: ${text(feed.id)},
    priceAccount: ${text(feed.account)} as Address,
    isSponsored: ${feed.sponsored},
    usualGap: ${feed.usual_gap},
    longestGap: ${feed.longest_gap ?? null},
    expectedGap: ${expectedGap(feed)},
    maxAge: ${maxAge(name, feed)},
  };`;
  const token = ([symbol, token]: [string, Token]): string => `{
    symbol: ${text(symbol)},
    name: ${text(token.name)},
    mint: ${text(token.mint)} as Address,
    feedId: ${constant(token.feed)}.feedId,
    priceAccount: ${constant(token.feed)}.priceAccount,
    decimals: ${token.decimals},
    isStable: ${isStable(token)},
    feed: ${constant(token.feed)},
    rate: ${token.rate ? constant(token.rate) : null},
    hasIssuerPowers: ${token.issuer_powers ?? false},
  }`;
  const source = `${NOTICE}import type { Address } from "@solana/kit";

    import type { CatalogueToken, KnownFeed } from "./catalogue-types.js";

    ${feeds.map(feed).join("\n\n")}

    /** Every known feed, of a price or of a rate. */
    export const KNOWN_FEEDS: readonly KnownFeed[] = [${feeds.map(([n]) => constant(n)).join()}];

    /** Every known token. Those with a rate come last. */
    export const CATALOGUE: readonly CatalogueToken[] = [${[...unrated, ...rated].map(token).join()}];`;
  return format(source, { parser: "typescript", printWidth: 100 });
}

for (const [, { feed, rate }] of tokens) [feed, rate ?? feed].forEach(feedNamed);
const files = {
  "crates/sdk/src/known/catalogue.rs": rust(),
  "clients/js/src/catalogue.ts": await typescript(),
};
for (const [name, wanted] of Object.entries(files)) {
  const path = join(ROOT, name);
  if (!process.argv.includes("--check")) {
    writeFileSync(path, wanted);
  } else if (!existsSync(path) || readFileSync(path, "utf8") !== wanted) {
    console.error(`${name} is out of date. Run \`npm run catalogue\`.`);
    process.exitCode = 1;
  }
}
