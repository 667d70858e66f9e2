import { fileURLToPath } from "node:url";
import { test as base, expect } from "@playwright/test";
import { preview } from "vite";
import { type Localnet, launchLocalnet } from "../../../clients/js/scripts/localnet";
import { servingConfig } from "../../scripts/serving-config";
import { recordToasts, Trader } from "./trader";
import { injectWallet, type WalletKind } from "./wallet";

export const APP_ROOT = fileURLToPath(new URL("../..", import.meta.url));

interface Fixtures {
  /** What the network is started with. */
  flags: string;
  walletKind: WalletKind;
  /** A network of the test's own, by default with the demo pool and prices that hold still. */
  network: Localnet;
  /** Where the built files are served. */
  site: string;
  /** Console errors, uncaught exceptions and requests to other hosts. A test must end with none. */
  faults: string[];
  /** The network's funded wallet, connected on the swap page. */
  trader: Trader;
}

export const test = base.extend<Fixtures>({
  flags: ["--still", { option: true }],
  walletKind: [{}, { option: true }],

  network: async ({ flags }, use) => {
    const network = await launchLocalnet(["--port", "0", ...flags.split(" ")]);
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

  trader: async ({ page, network, walletKind }, use) => {
    await page.addInitScript(recordToasts);
    const trader = new Trader(page, network, await injectWallet(page, network, walletKind));
    await page.goto("./");
    await trader.connect();
    await use(trader);
  },
});

export { expect };
