// From what a manager has typed to the changes that it means.

import { isAddress } from "@solana/kit";
import {
  AmountError,
  basketChange,
  type Change,
  formatAmount,
  parseAmount,
  parsePpm,
  type Pool,
  Refusal,
  withChanges,
} from "@uamm/sdk";
import { hasUnit } from "../lib/amount";
import { sentence } from "../lib/format";
import { assetOf, type Measure, type Setting, settingsOf, wordsOf } from "../pool/settings";

/** The text of each field that was touched, by its id. */
export type Edits = Readonly<Partial<Record<string, string>>>;

/** One field of the form. */
export interface Input {
  id: string;
  label: string;
  measure: Measure | "tokens";
  /** The value in force, as it would be typed. */
  present: string;
}

const SUPPLY = "Basket/shares";

/** The decimals with which a stored whole number is typed. */
const DECIMALS: Partial<Record<Measure, number>> = { percent: 4, multiple: 6 };
export const SUFFIXES: Partial<Record<Input["measure"], string>> = { percent: "%", seconds: "s" };

function asText(value: unknown, measure: Measure): string {
  if (measure === "switch") return value ? "on" : "";
  return typeof value === "number"
    ? formatAmount(BigInt(value), DECIMALS[measure] ?? 0)
    : String(value);
}

function asValue(text: string, measure: Measure): unknown {
  if (measure === "switch") return text !== "";
  if (measure === "percent" || (measure === "multiple" && hasUnit(text)))
    return parsePpm(text, "%");
  if (measure !== "address") {
    const suffix = SUFFIXES[measure];
    const digits = suffix && text.endsWith(suffix) ? text.slice(0, -suffix.length) : text;
    return Number(parseAmount(digits, DECIMALS[measure] ?? 0));
  }
  if (isAddress(text)) return text;
  throw new AmountError("That is not a Solana address");
}

/** A setting's fields. A change with one unnamed value keeps it in `fields`. */
export function inputsOf(setting: Setting): (Input & { key: string; measure: Measure })[] {
  const { name, inputs } = wordsOf(setting);
  return Object.entries(inputs).map(([key, [measure, label = name]]) => {
    const [value] = [(setting as Record<string, unknown>)[key]].flat();
    const id = [setting.__kind, assetOf(setting), key].join("/");
    return { id, key, label, measure, present: asText(value, measure) };
  });
}

/** The field for a token's target at today's supply, which is its part of a new basket. */
export function targetInput({ assets }: Pool, index: number): Input {
  const { target = 0n, decimals = 0 } = assets[index] ?? {};
  const present = formatAmount(target, decimals);
  return { id: `Basket/${index}`, label: "Target", measure: "tokens", present };
}

/**
 * Sets some tokens' targets. The first time, it notes every target and the supply that they are for,
 * so that a deposit or a withdrawal before the proposal is sent does not change what they mean.
 */
export function withTargets(pool: Pool, edits: Edits, targets: Edits): Edits {
  const inputs = pool.assets.map((_, index) => targetInput(pool, index));
  const present = Object.fromEntries(inputs.map(({ id, present }) => [id, present]));
  return { ...present, [SUPPLY]: String(pool.supply), ...edits, ...targets };
}

/** Makes the reserves the targets, at the supply that owns them. */
export function withReserves(pool: Pool, edits: Edits, reserves: readonly bigint[]): Edits {
  const targets = pool.assets.map(({ decimals }, index) => [
    targetInput(pool, index).id,
    formatAmount(reserves[index] ?? 0n, decimals),
  ]);
  return { ...edits, [SUPPLY]: String(pool.supply), ...Object.fromEntries(targets) };
}

/** The program gives a setting's bounds as it stores them, and the form as they are typed. */
function inWords(error: unknown, measure?: Measure): string {
  if (!(error instanceof AmountError || error instanceof Refusal)) throw error;
  const [, least, most] = /must be from (\d+) to (\d+)/.exec(error.message) ?? [];
  if (!measure || !least || !most) return sentence(error.message);
  const show = (bound: string): string =>
    asText(Number(bound), measure) + (SUFFIXES[measure] ?? "");
  return `It must be from ${show(least)} to ${show(most)}.`;
}

export interface Proposal {
  changes: Change[];
  /** Why a field cannot be used, by its id. */
  faults: Partial<Record<string, string>>;
}

function readSetting(pool: Pool, setting: Setting, edits: Edits, into: Proposal): void {
  const inputs = inputsOf(setting);
  const change: Record<string, unknown> = { ...setting };
  const touched = inputs.filter(({ id }) => edits[id] !== undefined);
  for (const { id, key, measure } of touched) {
    try {
      const value = asValue(edits[id]?.trim() ?? "", measure);
      change[key] = key === "fields" ? [value] : value;
    } catch (error) {
      into.faults[id] = inWords(error);
    }
  }
  if (!touched[0] || JSON.stringify(change) === JSON.stringify(setting)) return;
  try {
    withChanges(pool, [change as Change]);
    into.changes.push(change as Change);
  } catch (error) {
    into.faults[touched[0].id] ??= inWords(error, inputs[1] ? undefined : touched[0].measure);
  }
}

function readBasket(pool: Pool, edits: Edits, into: Proposal): void {
  const amounts = pool.assets.map(({ target, decimals }, index) => {
    const { id } = targetInput(pool, index);
    try {
      const amount = edits[id] === undefined ? target : parseAmount(edits[id], decimals);
      if (amount > 0n) return amount;
      into.faults[id] = "It must be above zero.";
    } catch (error) {
      into.faults[id] = inWords(error);
    }
    return target;
  });
  if (amounts.some((amount, index) => amount !== pool.assets[index]?.target)) {
    into.changes.push(basketChange(amounts, BigInt(edits[SUPPLY] ?? pool.supply)));
  }
}

/** The changes that the form holds. A field that is as it was changes nothing. */
export function readProposal(pool: Pool, edits: Edits): Proposal {
  const proposal: Proposal = { changes: [], faults: {} };
  for (const asset of [undefined, ...pool.assets.keys()]) {
    for (const setting of settingsOf(pool, asset)) readSetting(pool, setting, edits, proposal);
  }
  readBasket(pool, edits, proposal);
  return proposal;
}
