import { expect, test } from "@playwright/test";
import { readAmount } from "../src/lib/amount";
import { shortAmount } from "../src/lib/format";

test("a comma or a point is the decimal mark", () => {
  const cases = {
    "1,5": 1_500_000n,
    "1.5": 1_500_000n,
    ",5": 500_000n,
    " 2. ": 2_000_000n,
    "0,125": 125_000n,
    "1,2500": 1_250_000n,
    "1.000": 1_000_000n,
    "1,000.50": 1_000_500_000n,
    "1,000,000": 1_000_000_000_000n,
    "0.0000010": 1n,
    "18446744073709.551615": 2n ** 64n - 1n,
  };
  for (const [text, atoms] of Object.entries(cases))
    expect(readAmount(text, 6), text).toEqual({ atoms });
});

test("what is ambiguous, too fine, too large or no number is an error and no amount", () => {
  const mistakes = [
    "1,000",
    "12,345",
    "1,5,0",
    "1,5.0",
    "1 5",
    "-1",
    "1e3",
    "0x10",
    "1²",
    "0.0000001",
    "18446744073709.551616",
  ];
  for (const text of mistakes)
    expect(readAmount(text, 6), text).toEqual({ error: expect.any(String) });
});

test("an amount on its way to being typed is no error", () => {
  for (const text of ["", "0", "0.", ",", "0,00"]) expect(readAmount(text, 6), text).toEqual({});
});

test("a shortened amount is never rounded up", () => {
  expect(shortAmount(1_999_999_999n, 9)).toBe("1.99999");
  expect(shortAmount(1_234_567_899_999n, 6)).toBe("1,234,567.89");
});
