import { fileURLToPath } from "node:url";
import { test as base, expect } from "@playwright/test";
import { preview } from "vite";
import { type Localnet, startLocalnet } from "../../scripts/localnet";
import { servingConfig } from "../../scripts/serving-config";
import { Trader } from "./trader";
import { injectWallet } from "./wallet";

export const APP_ROOT = fileURLToPath(new URL("../..", import.meta.url));

interface Fixtures {
  /** A network of the test's own, with the demo pool and prices that hold still. */
  network: Localnet;
  /** Where the built files are served. */
  site: string;
  /** Console errors, uncaught exceptions and requests to other hosts. A test must end with none. */
  faults: string[];
  /** A funded wallet, connected on the swap page. */
  trader: Trader;
}

export const test = base.extend<Fixtures>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  network: async ({}, use) => {
    const network = await startLocalnet(["--port", "0", "--still"]);
    await use(network);
    await network.stop();
  },

  site: async ({ network }, use) => {
    const plugins = [servingConfig(network)];
    const server = await preview({
      root: APP_ROOT,
      configFile: false,
      plugins,
      preview: { host: "127.0.0.1", port: 0 },
    });
    await use(server.resolvedUrls?.local[0] ?? "");
    await server.close();
  },

  baseURL: ({ site }, use) => use(site),

  faults: async ({ context, site, network }, use) => {
    const faults: string[] = [];
    const origins = [site, network.rpcUrl].map((url) => new URL(url).origin);
    context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on("weberror", (error) => faults.push(String(error.error())));
    context.on(
      "request",
      (request) =>
        origins.includes(new URL(request.url()).origin) ||
        faults.push(`Request to ${request.url()}`),
    );
    await use(faults);
    expect(faults).toEqual([]);
  },

  // Naming `faults` here puts every test that has a page under its watch.
  page: async ({ page, faults }, use) => {
    expect(faults).toEqual([]);
    await use(page);
    await page.close();
  },

  trader: async ({ page, network }, use) => {
    const trader = new Trader(page, network, await injectWallet(page));
    await network.command(`fund ${trader.wallet.address}`);
    await page.goto("./");
    await trader.connect();
    await use(trader);
  },
});

export { expect };
