import { createClient, fetchPools } from "@uamm/sdk";
import { change, SOL } from "./support/chain";
import { expect, test } from "./support/fixtures";
import { inspect } from "./support/inspect";
import { BROKEN, interpose } from "./support/node";
import { fact } from "./support/trader";

test("a pending swap is followed through a reload and in a second tab, and clears both forms", async ({
  page,
  context,
  trader,
  network,
}) => {
  let isSilent = true;
  await interpose(
    context,
    network,
    (name) => isSilent && name === "getSignatureStatuses" && BROKEN,
  );
  const before = await trader.holdings();
  await page.setViewportSize({ width: 375, height: 760 });
  await trader.field("You pay").fill("1");
  const other = await trader.openTab(page.url());
  await expect(other.button("Swap")).toBeEnabled();

  await trader.button("Swap").click();
  await expect(trader.toast).toContainText("Pending");
  await page.evaluate(() => scrollTo(0, 0));
  const header = await page.getByRole("banner").boundingBox();
  expect
    .soft((await trader.toast.boundingBox()).y)
    .toBeGreaterThanOrEqual(header.y + header.height);
  await expect.soft(other.toast).toContainText("Pending");
  await expect.soft(other.button("Transaction in progress…")).toBeDisabled();

  await page.reload();
  await expect(trader.button("Transaction in progress…")).toBeDisabled();
  await inspect(page, "pending-swap");
  isSilent = false;
  for (const tab of [trader, other]) {
    await expect.soft(tab.field("You pay")).toHaveValue("");
    await tab.toastShowed("Confirmed", "Swapped 1 SOL for 149.", trader.wallet.signed[0]);
  }
  expect(change(before, await trader.holdings()).sol).toBe(-SOL - 5_000n);
});

test("a node's refusal to send is told at once, and amounts that it withholds are not made up", async ({
  page,
  trader,
  network,
}) => {
  const refusal = { error: { code: -32601, message: "Sending needs a paid plan" } };
  let refused = "sendTransaction";
  await interpose(page, network, (method) => method === refused && refusal);
  await trader.field("You pay").fill("1");
  await trader.button("Swap").click();
  await expect.poll(() => trader.wallet.signed).toHaveLength(1);
  await expect
    .soft(trader.toast)
    .toContainText(/refuses to send it.*Sending needs a paid plan.*within about 30 s/);
  await expect(trader.button("Transaction in progress…")).toBeDisabled();
  await network.command("slots 200");
  await expect(trader.toast).toContainText("Expired");
  await expect.soft(trader.toast).toContainText("Sending needs a paid plan");

  // The price moves within the limit, so the quote's 149.8 USDC are not what arrives.
  refused = "getTransaction";
  trader.wallet.onPrompt = () => network.command("price SOL 149.5");
  await trader.button("Swap").click();
  await expect(trader.toast).toContainText("Confirmed");
  expect(await trader.toast.innerText()).not.toContain("USDC");
  await expect(trader.toast).toContainText("did not say what moved");
  refused = "";
  await trader.button("Check again").click();
  await trader.toastShowed("Confirmed", "Swapped 1 SOL for 149.3");
});

test.describe("a guarded pool", () => {
  test.use({ flags: "--still --guarded" });

  test("is not called lapsed while the node is down, and all recovers by itself", async ({
    page,
    trader,
    network,
  }) => {
    let isDown = false;
    await page.clock.install();
    await interpose(page, network, () => isDown && BROKEN);
    await network.command("guard 60");
    await expect(fact(page, "Priced by")).toHaveText("Pyth and the guard");
    await trader.field("You pay").fill("1");
    // The node goes down just after it has taken the swap.
    page.on("response", (response) => {
      isDown ||= response.request().postData()?.includes("sendTransaction") ?? false;
    });
    await trader.button("Swap").click();
    await expect(page.getByRole("alert")).toHaveText("The RPC is not answering");
    await page.clock.fastForward("30:00");
    await expect(trader.toast).toContainText("Not known whether it landed");
    await expect.soft(fact(page, "Priced by")).toHaveText("Not known without the RPC");

    page.removeAllListeners("response");
    isDown = false;
    await expect.soft(page.getByText("The RPC is not answering")).toHaveCount(0);
    await trader.toastShowed("Confirmed", "Swapped 1 SOL");
    expect(trader.wallet.signed).toHaveLength(1);
  });
});

test("an RPC address is saved only if a node answers there, on a network with the program", async ({
  page,
  network,
}) => {
  const at = (path: string) => new URL(path, network.rpcUrl).href;
  await page.route(at("/site"), (route) => route.fulfill({ body: "<html>Welcome</html>" }));
  await page.route(at("/bare"), async (route) => {
    const { id, method } = route.request().postDataJSON();
    const result = { context: { slot: 1 }, value: null };
    if (method === "getAccountInfo") return route.fulfill({ json: { jsonrpc: "2.0", id, result } });
    return route.fulfill({ response: await route.fetch({ url: network.rpcUrl }) });
  });
  await page.goto("./");
  await page.getByRole("button", { name: "Local network" }).click();
  const faults = { "/site": "is not JSON-RPC", "/bare": "The program is not on that network" };
  for (const [path, words] of Object.entries(faults)) {
    await page.getByRole("textbox", { name: "RPC address" }).fill(at(path));
    await page.keyboard.press("Enter");
    await expect(page.getByRole("dialog")).toContainText(words);
  }
  await inspect(page, "rpc-refused");
  expect(await page.evaluate(() => localStorage.getItem("uamm.rpcUrl"))).toBeNull();
});

test("a creation that was interrupted after its deposit takes no second one unasked", async ({
  page,
  trader,
  network,
}) => {
  await page.goto("./#/create");
  await trader.field("SOL amount").fill("2");
  const other = await trader.openTab(page.url());
  await expect(other.button("Create pool")).toBeEnabled();

  // The deposit lands, and the page goes before it hears of that.
  let isSilent = false;
  await interpose(page, network, (name) => isSilent && name === "getSignatureStatuses" && BROKEN);
  trader.wallet.onPrompt = async () => {
    isSilent = (await trader.toast.innerText()).includes("first deposit");
  };
  await trader.button("Create pool").click();
  const made = async () =>
    (await fetchPools(createClient(network.rpcUrl))).filter(
      ({ creator, supply }) => creator === trader.wallet.address && supply > 0n,
    );
  await expect.poll(made).toHaveLength(1);
  await page.reload();
  isSilent = false;

  const isOpen = "The pool is open, and has your deposit";
  await expect(page.getByText(isOpen)).toBeVisible();
  await expect.soft(other.page.getByText(isOpen)).toBeVisible();
  await page.getByRole("checkbox", { name: "USDC", exact: true }).uncheck();
  await page.getByRole("checkbox", { name: "USDC", exact: true }).check();
  await expect(page.getByText(isOpen)).toBeVisible();

  // With its own memory gone, the page still finds the pool on the chain.
  await trader.button("Forget it").click();
  await expect(trader.button("You already have this pool")).toBeDisabled();
  await inspect(page, "second-pool");
  await page.getByRole("checkbox", { name: "Make a second pool" }).check();
  trader.wallet.onPrompt = async () => {};
  await trader.button("Create pool").click();
  await expect.poll(made).toHaveLength(2);
});
