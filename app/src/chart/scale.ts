/** Round numbers that cover `low` to `high` in about `steps` steps. The first and last enclose both. */
export function linearTicks(low: number, high: number, steps = 5): number[] {
  const rough = (high - low || high) / steps;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 2.5, 5].find((multiple) => multiple * power >= rough) ?? 10);
  const first = Math.floor(low / step);
  const count = Math.max(Math.ceil(high / step) - first, 1) + 1;
  return Array.from({ length: count }, (_, index) => (first + index) * step);
}

/** At most `most` evenly spaced powers of ten from `low` to `high`. */
export function decadeTicks(low: number, high: number, most: number): number[] {
  const first = Math.ceil(Math.log10(low));
  const count = Math.floor(Math.log10(high)) - first + 1;
  const stride = Math.max(Math.ceil(count / most), 1);
  return Array.from(
    { length: Math.ceil(count / stride) },
    (_, index) => 10 ** (first + index * stride),
  );
}
