import { expect, test } from "./support/fixtures";
import { fact } from "./support/trader";

test("on a real cluster there is no test wallet, and the page says how to get a wallet", async ({
  page,
  network,
}) => {
  const answers = {
    getVersion: { "solana-core": "3.0.0" },
    getGenesisHash: "5eykt4UsFv8P8NJdTREpY1vzqKqZKvdpKuc147dw2N9d",
  };
  await page.route(new URL(network.rpcUrl).href, (route) => {
    const { id, method } = route.request().postDataJSON();
    return method in answers
      ? route.fulfill({ json: { jsonrpc: "2.0", id, result: answers[method] } })
      : route.continue();
  });
  await page.goto("./");
  await expect(page.getByRole("button", { name: "Mainnet" })).toBeVisible();
  await page.getByRole("main").getByRole("button", { name: "Connect wallet" }).click();
  await expect(page.getByRole("dialog")).toContainText("No wallet found");
});

test("an RPC address that the user chooses outlasts a reload, until they go back to the site's", async ({
  page,
  network,
}) => {
  const chosen = new URL("chosen", network.rpcUrl).href;
  await page.route(chosen, async (route) =>
    route.fulfill({ response: await route.fetch({ url: network.rpcUrl }) }),
  );
  const field = page.getByRole("textbox", { name: "RPC address" });
  await page.goto("./");
  await page.getByRole("button", { name: "Local network" }).click();
  await field.fill("127.0.0.1");
  await expect(page.getByRole("button", { name: "Start with http" })).toBeDisabled();
  await field.fill(chosen);
  await Promise.all([page.waitForRequest(chosen), field.press("Enter")]);
  await expect(fact(page, "Fair price")).toBeVisible();

  await page.getByRole("button", { name: "Local network" }).click();
  await expect(field).toHaveValue(chosen);
  await Promise.all([
    page.waitForEvent("load"),
    page.getByRole("button", { name: "Go back" }).click(),
  ]);
  await page.getByRole("button", { name: "Local network" }).click();
  await expect(field).toHaveValue(network.rpcUrl);
  await page.unrouteAll({ behavior: "ignoreErrors" });
});

test("an RPC that will not list pools says so, and a link to one pool still works", async ({
  page,
  network,
}) => {
  await page.route(new URL(network.rpcUrl).href, (route) => {
    const { id, method } = route.request().postDataJSON();
    const error = { code: -32601, message: "Not on the free plan" };
    return method === "getProgramAccounts"
      ? route.fulfill({ json: { jsonrpc: "2.0", id, error } })
      : route.continue();
  });
  await page.goto("./");
  await expect(page.getByRole("main")).toContainText(/does not list pools.*Not on the free plan/);
  await page.goto(`./#/swap/${network.pool}`);
  await expect(fact(page, "Fair price")).toBeVisible();
});

test("a misspelt key in config.json is named", async ({ page, network }) => {
  await page.route("**/config.json", (route) =>
    route.fulfill({ json: { rpcURL: network.rpcUrl } }),
  );
  await page.goto("./");
  await expect(page.getByRole("main")).toContainText('"rpcURL" is not one of');
});

test("a wallet that locks itself or is disconnected takes its balances off the page", async ({
  page,
  trader,
}) => {
  await page.evaluate("lockWallet()");
  await expect(page.getByText("Balance")).toHaveCount(0);
  await trader.connect();

  await page.getByRole("button", { name: "Wallet: " }).click();
  await trader.button("Disconnect").click();
  await page.reload();
  await expect(fact(page, "Fair price")).toBeVisible();
  await expect(trader.button("Connect wallet")).toHaveCount(2);
});
