// Every setting in words, once. A new `Change` does not compile until it has an entry here.

import {
  allSettings,
  type Change,
  changesBetween,
  type PendingProposal,
  type Pool,
  previewChanges,
} from "@uamm/sdk";
import { type Market, tokenAt, tokensOf } from "../chain/market";
import { duration, figure, ppm, tokens } from "../lib/format";

/** How a person types one of a setting's values. */
export type Measure = "percent" | "multiple" | "seconds" | "number" | "switch" | "address";

type Kind = Exclude<Change["__kind"], "Basket">;
/** Any change but the basket, which is shown as the targets that it gives. */
export type Setting = Extract<Change, { __kind: Kind }>;

interface Words<C> {
  name: string;
  show: (change: C) => string;
  /** Each value that the change carries, with a name of its own where the setting's will not do. */
  inputs: Record<Exclude<keyof C, "__kind" | "asset">, readonly [Measure, label?: string]>;
}

function part(name: string, suffix = ""): Words<{ ppm: number }> {
  return { name, show: (change) => ppm(change.ppm) + suffix, inputs: { ppm: ["percent"] } };
}

function bound(name: string): Words<{ ppm: number }> {
  const { show, inputs } = part(name, " of its target");
  return { name, show: (change) => (change.ppm ? show(change) : "None"), inputs };
}

function age(name: string): Words<{ seconds: number }> {
  return { name, show: ({ seconds }) => duration(seconds), inputs: { seconds: ["seconds"] } };
}

function place(name: string): Words<{ account: string }> {
  return { name, show: ({ account }) => account, inputs: { account: ["address"] } };
}

/** In the order in which they are shown. */
const WORDS: { [K in Kind]: Words<Extract<Change, { __kind: K }>> } = {
  Fee: part("Fee"),
  ManagerShare: part("Manager’s part of the fee"),
  Depth: { name: "Depth", show: ({ fields }) => String(fields[0]), inputs: { fields: ["number"] } },
  InputSlippage: {
    name: "Price impact on surplus sales",
    show: ({ fields }) => (fields[0] ? "On" : "Off"),
    inputs: { fields: ["switch"] },
  },
  Guard: {
    name: "Guard",
    show: ({ depth, life }) => (life ? `Depth ${depth}, posts last ${duration(life)}` : "Off"),
    inputs: { depth: ["number", "Guard’s depth"], life: ["seconds", "Life of a post"] },
  },
  FixedTargets: {
    name: "Targets",
    show: ({ fields }) => (fields[0] ? "Fixed" : "Rise with earnings"),
    inputs: { fields: ["switch", "Fixed targets"] },
  },
  Floor: bound("Floor"),
  Ceiling: bound("Ceiling"),
  MaxAge: age("Oldest price"),
  RateMaxAge: age("Oldest rate"),
  MaxConfidence: part("Widest confidence"),
  ConfidenceMultiple: {
    name: "Confidence multiple",
    show: (change) => figure(change.ppm / 1e6),
    inputs: { ppm: ["multiple"] },
  },
  Drift: part("Drift", " per √s"),
  PriceAccount: place("Price account"),
  RatePriceAccount: place("Rate account"),
};

export function wordsOf(setting: Setting): Words<Record<string, unknown>> {
  return WORDS[setting.__kind] as unknown as Words<Record<string, unknown>>;
}

/** The index of the token that a setting belongs to, or undefined for the pool's own. */
export function assetOf(setting: Setting): number | undefined {
  return "asset" in setting ? setting.asset : undefined;
}

function inOrder(changes: readonly Change[]): Setting[] {
  const kinds = Object.keys(WORDS);
  const rank = (setting: Setting): number =>
    (assetOf(setting) ?? -1) * kinds.length + kinds.indexOf(setting.__kind);
  return changes
    .filter((change) => change.__kind !== "Basket")
    .toSorted((a, b) => rank(a) - rank(b));
}

/** The settings in force of one token, or of the pool as a whole. */
export function settingsOf(pool: Pool, asset?: number): Setting[] {
  return inOrder(allSettings(pool)).filter((setting) => assetOf(setting) === asset);
}

/** Each of those settings' names with its value in words, but for addresses. */
export function describeSettings(pool: Pool, asset?: number): Record<string, string> {
  const shown = settingsOf(pool, asset).filter((setting) => !("account" in setting));
  return Object.fromEntries(shown.map((each) => [wordsOf(each).name, wordsOf(each).show(each)]));
}

/** The pool's proposal, unless it has lapsed and can no longer be applied. */
export function liveProposal({ pool: { proposal }, snapshot }: Market): PendingProposal | null {
  return proposal && snapshot.now <= proposal.lapsesAt ? proposal : null;
}

/** Whether the pool has a proposal that can be applied now. */
export function hasMatured(market: Market): boolean {
  const proposal = liveProposal(market);
  return proposal !== null && proposal.effectiveAt <= market.snapshot.now;
}

export interface Difference {
  name: string;
  from: string;
  to: string;
}

/** What some changes would alter. A new basket shows as the targets at today's supply, before any rise. */
export function differences(pool: Pool, changes: readonly Change[]): Difference[] {
  const [after, named] = [previewChanges(pool, changes), tokensOf(pool)];
  const before = inOrder(changesBetween(after, pool));
  const settings = inOrder(changesBetween(pool, after)).map((setting, at) => {
    const [{ name, show }, asset] = [wordsOf(setting), assetOf(setting)];
    const owner = asset === undefined ? "" : `${tokenAt(named, asset).symbol}: `;
    return { name: owner + name, from: show(before[at] ?? setting), to: show(setting) };
  });
  const hasBasket = changes.some(({ __kind }) => __kind === "Basket");
  const targets = (hasBasket ? tokensOf(after) : []).map((token) => ({
    name: `${token.symbol}: Target`,
    from: tokens(tokenAt(named, token.index).target, token),
    to: tokens(token.target, token),
  }));
  return [...settings, ...targets.filter(({ from, to }) => from !== to)];
}
