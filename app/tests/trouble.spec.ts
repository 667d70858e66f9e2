import { change, SOL } from "./support/chain";
import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { fact } from "./support/trader";

test("a declined, an expired and a missed swap each trade nothing, and can be tried again", async ({
  page,
  trader,
  network,
}) => {
  const before = await trader.holdings();
  await trader.field("You pay").fill("1");
  const swapWhile = async (onPrompt: () => Promise<void>, outcome: string, fee = 0n) => {
    trader.wallet.onPrompt = onPrompt;
    await trader.button("Swap").click();
    await expect(trader.toast).toContainText(outcome, { timeout: 120_000 });
    const { sol, ...tokens } = change(before, await trader.holdings());
    expect(tokens).toEqual({ usdc: 0n, btc: 0n, shares: 0n });
    expect(-sol).toBe(fee);
    await expect(trader.field("You pay")).toHaveValue("1");
  };

  await swapWhile(async () => {
    await expect(trader.toast).toContainText(/Approve it in your wallet.*expires in about 30 s/);
    throw new Error("User rejected the request.");
  }, "Declined in your wallet");
  await swapWhile(() => network.command("slots 200"), "Expired before it landed");
  await expect(trader.toast).toContainText(/too late, so nothing was sent.*within about 30 s/);

  await swapWhile(
    () => network.command("price SOL 147"),
    "The price moved past your slippage limit",
    5_000n,
  );
  await expect(trader.toast.getByTitle(trader.wallet.signed[1])).toBeVisible();
  await expect(fact(page, "Fair price")).toHaveText("1 SOL = 147 USDC");
  await expect(trader.field("You receive")).toHaveValue(/^146\./);

  // The same fall is within a limit of 2.5%.
  await trader.setLimit("2,5");
  trader.wallet.onPrompt = () => network.command("price SOL 144");
  expect((await trader.confirmed("Swap")).sol).toBe(-SOL);
});

test("a signature that arrives after its prompt was cancelled is never sent", async ({
  trader,
}) => {
  let approve = () => {};
  const approval = new Promise<void>((resolve) => (approve = resolve));
  trader.wallet.onPrompt = () => approval;
  await trader.field("You pay").fill("1");
  await trader.button("Swap").click();
  await expect(trader.toast).toContainText("Approve it in your wallet");
  await trader.button("Cancel").click();
  approve();
  await expect.poll(() => trader.wallet.signed).toHaveLength(1);

  trader.wallet.onPrompt = async () => {};
  await trader.field("You pay").fill("2");
  await trader.confirmed("Swap");
  expect((await trader.holdings()).sol).toBe(998n * SOL - 5_000n);
});

test("a stale price stops swaps, says why and warns providers, until a fresh one arrives", async ({
  page,
  trader,
  network,
}) => {
  await trader.field("You pay").fill("1");
  await network.command("stop SOL");

  await network.command("advance 120");
  await expect(trader.button("The price is stale")).toBeDisabled();
  await expect(page.getByText(/SOL price is \d+ s old; this pool allows 70/)).toBeVisible();
  await trader.field("You pay").press("Enter");
  await inspect(page, "stale");

  await network.command("advance 3500");
  await trader.visit("Pools");
  await expect(page.getByRole("link", { name: "Stale price" })).toBeVisible();
  await trader.visit("Liquidity");
  await expect(page.getByText("Pyth has stopped pricing SOL")).toBeVisible();
  await expect(page.getByText(/the price of SOL is 6\d[.\d]* min old/)).toBeVisible();
  await trader.field("USDC amount").fill("100");
  expect((await trader.confirmed("Deposit")).shares).toBeGreaterThan(0n);
  await trader.visit("Swap");
  await expect(trader.button("The price is stale")).toBeDisabled();
  await network.command("resume SOL");
  await expect(trader.button("Enter an amount")).toBeVisible();
  expect(trader.wallet.signed).toHaveLength(1);
});

test("a lost RPC is reported, the page recovers, and a swap in flight lands once", async ({
  page,
  trader,
  network,
  faults,
}) => {
  let isDown = true;
  await page.clock.install();
  await page.route(new URL(network.rpcUrl).href, (route) =>
    isDown ? route.abort("connectionrefused") : route.continue(),
  );
  await trader.field("You pay").fill("1");
  await expect(page.getByRole("alert")).toHaveText("The RPC is not answering");
  await expect(trader.button("Waiting for the RPC")).toBeDisabled();

  await page.reload();
  await expect(page.getByRole("heading", { name: "The RPC is not answering" })).toBeVisible();
  await expect(trader.button("Change RPC")).toBeVisible();
  await inspect(page, "no-rpc");
  isDown = false;

  await trader.field("You pay").fill("1");
  trader.wallet.onPrompt = async () => void (isDown = true);
  const moved = await trader.confirmed(async () => {
    await trader.button("Swap").click();
    await expect(trader.toast).toContainText("Pending");
    await expect(trader.toast.getByTitle(trader.wallet.signed[0])).toBeVisible();
    await expect(page.getByRole("alert")).toHaveText("The RPC is not answering");
    await expect(trader.button("Transaction in progress…")).toBeDisabled();
    await page.clock.fastForward("03:00");
    await expect(trader.toast).toContainText("Not known whether it landed");
    await inspect(page, "unknown");
    isDown = false;
  });
  expect(moved.sol).toBe(-SOL);

  // The browser itself logs each refused connection.
  faults.splice(
    0,
    Infinity,
    ...faults.filter((fault) => !fault.includes("ERR_CONNECTION_REFUSED")),
  );
});

test("a swap that may have landed is still warned of after a change to another network", async ({
  page,
  trader,
  network,
}) => {
  let isDown = false;
  await page.clock.install();
  await page.route(new URL(network.rpcUrl).href, (route) => {
    const { id } = route.request().postDataJSON();
    const error = { code: -32603, message: "Internal error" };
    return isDown ? route.fulfill({ json: { jsonrpc: "2.0", id, error } }) : route.continue();
  });
  await trader.field("You pay").fill("1");
  trader.wallet.onPrompt = async () => void (isDown = true);
  await trader.button("Swap").click();
  await expect(trader.toast).toContainText("The RPC refuses to send it");
  await page.clock.fastForward("03:00");
  await expect(trader.toast).toContainText("Not known whether it landed");

  await trader.button("Change RPC").click();
  await trader.field("RPC address").fill(new URL("/other", network.rpcUrl).href);
  await page.route("**/other", async (route) => {
    const { id, method } = route.request().postDataJSON();
    const result = network.shareMint;
    if (method === "getGenesisHash") return route.fulfill({ json: { jsonrpc: "2.0", id, result } });
    return route.fulfill({ response: await route.fetch({ url: network.rpcUrl }) });
  });
  // That network is past the swap's last block, which says nothing of the swap.
  await network.command("slots 200");
  await trader.button("Save and reload").click();
  await expect(trader.button("Change RPC")).toHaveCount(0);
  await expect(fact(page, "Fair price")).toBeVisible();
  await expect(trader.toast).toContainText(/Not known whether it landed.*on another network/);
  await expect(trader.toast.getByTitle(trader.wallet.signed[0])).toBeVisible();
  await expect(trader.button("Transaction in progress…")).toBeDisabled();
  await inspect(page, "reloaded");

  await trader.button("Dismiss").click();
  await page.reload();
  await expect(trader.button("Swap")).toBeEnabled();
  await expect(trader.toast).toBeEmpty();
  await page.unrouteAll({ behavior: "ignoreErrors" });
});

for (const fault of ["hangs", "is stuck at one block"]) {
  test(`while the RPC ${fault}, the price goes on ageing and Swap waits`, async ({
    page,
    trader,
    network,
  }) => {
    await page.clock.install();
    await trader.field("You pay").fill("1");
    await expect(trader.button("Swap")).toBeEnabled();
    let [reads, recover] = [0, () => {}];
    const recovery = new Promise<void>((resolve) => (recover = resolve));
    let first: Promise<object> | undefined;
    await page.route(new URL(network.rpcUrl).href, async (route) => {
      const { id, method, params } = route.request().postDataJSON();
      const isSnapshot = method === "getMultipleAccounts" && params[0].includes(network.pool);
      if (reads < 0 || !isSnapshot) return route.continue();
      reads++;
      if (fault === "hangs") return recovery.then(() => route.continue());
      first ??= route.fetch().then((response) => response.json());
      return route.fulfill({ json: { ...(await first), id } });
    });
    await expect.poll(() => reads).toBeGreaterThan(fault === "hangs" ? 0 : 1);
    await page.clock.fastForward(10_000);
    await expect(fact(page, "Price age")).toHaveText(/^\d{2,} s$/);
    await expect(trader.button("Waiting for the RPC")).toBeDisabled();
    await expect(page.getByRole("alert")).toHaveText("The RPC is not answering");

    reads = -1;
    recover();
    await expect(trader.button("Swap")).toBeEnabled();
    await page.unrouteAll({ behavior: "ignoreErrors" });
  });
}
