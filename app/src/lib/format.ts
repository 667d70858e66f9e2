import { formatAmount } from "@uamm/sdk";

/** What is needed to show an amount of a token. */
export interface Unit {
  symbol: string;
  decimals: number;
}

export const SOL: Unit = { symbol: "SOL", decimals: 9 };

// One locale for every figure, so that a comma on the page always separates thousands.
const LOCALE = "en-US";
const SHOWN_DIGITS = 6;

function grouped(amount: string): string {
  return amount.replace(/^\d+/, (whole) => BigInt(whole).toLocaleString(LOCALE));
}

/** An amount cut to six digits or to hundredths, whichever keeps more. It is never rounded up. */
export function shortAmount(atoms: bigint, decimals: number): string {
  const spare = Math.min(atoms.toString().length - SHOWN_DIGITS, decimals - 2);
  const step = 10n ** BigInt(Math.max(spare, 0));
  return grouped(formatAmount(atoms - (atoms % step), decimals));
}

export function tokens(atoms: bigint, unit: Unit): string {
  return `${shortAmount(atoms, unit.decimals)} ${unit.symbol}`;
}

/** For a limit that the user signs, where every digit counts. */
export function exactTokens(atoms: bigint, unit: Unit): string {
  return `${grouped(formatAmount(atoms, unit.decimals))} ${unit.symbol}`;
}

/** Whole tokens as a float, for display only. */
export function whole(atoms: bigint, decimals: number): number {
  return Number(atoms) / 10 ** decimals;
}

export function figure(number: number, digits = SHOWN_DIGITS): string {
  return number.toLocaleString(LOCALE, { maximumSignificantDigits: digits });
}

/** A price with at least its cents, and enough digits to tell a stablecoin's bid from its ask. */
export function unitPrice(number: number): string {
  const maximumFractionDigits = Math.min(Math.max(6 - Math.floor(Math.log10(number || 1)), 2), 20);
  return number.toLocaleString(LOCALE, { minimumFractionDigits: 2, maximumFractionDigits });
}

export function compact(number: number): string {
  return number.toLocaleString(LOCALE, { notation: "compact", maximumSignificantDigits: 3 });
}

/** A fraction as a percentage. One too small to show is not passed off as zero. */
export function percent(fraction: number): string {
  if (fraction > 0 && fraction < 0.00001) return "<0.001%";
  const maximumFractionDigits = Math.abs(fraction) < 0.01 ? 3 : 2;
  return fraction.toLocaleString(LOCALE, {
    style: "percent",
    maximumFractionDigits,
    signDisplay: "negative",
  });
}

export function ppm(parts: number): string {
  return `${figure(parts / 10_000)}%`;
}

/** A worth in a pool's quote currency. `currency` is its sign, or empty where it is unknown. */
export function money(worth: number, currency: string): string {
  const size = Math.abs(worth);
  if (size > 0 && size < 0.005) return worth > 0 ? `<${currency}0.01` : `${currency}0.00`;
  const places = size < 10_000_000 ? 2 : 0;
  const digits = size.toLocaleString(LOCALE, {
    minimumFractionDigits: places,
    maximumFractionDigits: places,
  });
  return `${worth < 0 ? "−" : ""}${currency}${digits}`;
}

export function signedMoney(worth: number, currency: string): string {
  if (Math.abs(worth) < 0.005) return money(0, currency);
  return (worth > 0 ? "+" : "") + money(worth, currency);
}

/** A gain or a loss as a percentage. */
export function signedPercent(fraction: number): string {
  const size = Math.abs(fraction);
  if (size < 0.000005) return "0%";
  return (fraction > 0 ? "+" : "−") + percent(Math.max(size, 0.00001));
}

export function duration(seconds: number): string {
  if (seconds < 300) return `${Math.round(seconds)} s`;
  if (seconds < 7200) return `${figure(seconds / 60, 3)} min`;
  if (seconds < 172_800) return `${figure(seconds / 3600, 3)} h`;
  return `${figure(seconds / 86_400, 3)} days`;
}

export function dateTime(unixSeconds: number): string {
  return new Date(unixSeconds * 1000).toLocaleString(LOCALE, {
    dateStyle: "medium",
    timeStyle: "long",
  });
}

/** A label of a time axis whose labels are `step` seconds apart. */
export function dayOrHour(unixSeconds: number, step: number): string {
  const options: Intl.DateTimeFormatOptions =
    step < 86_400 ? { weekday: "short", hour: "numeric" } : { month: "short", day: "numeric" };
  return new Date(unixSeconds * 1000).toLocaleString(LOCALE, options);
}

export function listOf(items: readonly string[]): string {
  return new Intl.ListFormat(LOCALE).format(items);
}

export function abbreviate(text: string, ends = 4): string {
  return text.length <= 2 * ends + 1 ? text : `${text.slice(0, ends)}…${text.slice(-ends)}`;
}

export function sentence(text: string): string {
  return /[.!?]$/.test(text) ? text : `${text}.`;
}
