import { type Pool, UAMM_PROGRAM_ADDRESS } from "@uamm/sdk";

/** The file for `uamm keeper` that guards one pool through one RPC address. */
export function keeperFile(pool: Pool, rpcUrl: string): string {
  const flag =
    pool.programAddress === UAMM_PROGRAM_ADDRESS ? "" : ` --program-id ${pool.programAddress}`;
  return [
    `# Check it with: uamm keeper keeper.toml --dry-run${flag}`,
    "# The manual's page on the keeper explains each key.",
    "",
    `# The key of ${pool.keeper ?? "the keeper, once one is named"}. It needs SOL for its posts.`,
    'keypair = "keeper.json"',
    "# The address that the page was using. A keeper should have two or more of its own.",
    `rpc = [${JSON.stringify(rpcUrl)}]`,
    "daily_budget_sol = 1",
    "",
    "# Read each exchange's terms first: they may forbid this use.",
    "[exchanges]",
    ...["binance", "coinbase", "kraken", "bybit"].map((name) => `${name} = true`),
    "",
    "[[pools]]",
    `address = "${pool.address}"`,
    "# The keeper says at its start if a token has no known markets. Name two for it, as in:",
    '# markets.JUP = { binance = "JUP/USDT", kraken = "JUP/USD" }',
    "",
  ].join("\n");
}
