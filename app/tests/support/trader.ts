import { expect, type Locator, type Page } from "@playwright/test";
import type { Localnet } from "../../../clients/js/scripts/localnet";
import { change, feeOf, type Holdings, holdings } from "./chain";
import { type InjectedWallet, injectWallet, WALLET_NAME } from "./wallet";

/** The value beside a label, in a list of facts or of headline figures. */
export function fact(scope: Page | Locator, label: string): Locator {
  return scope.locator(`dt:text-is("${label}") + dd > span`);
}

/** The first number in a text, in atoms. */
export function atomsIn(text: string, unit: bigint): bigint {
  const [, whole, fraction = ""] = /([\d,]+)(?:\.(\d+))?/.exec(text) ?? [];
  return (BigInt(whole.replaceAll(",", "") + fraction) * unit) / 10n ** BigInt(fraction.length);
}

/** The first number in a figure, with its sign. */
export async function numberAt(figure: Locator): Promise<number> {
  const [, sign, digits] = /(−)?\$?([\d,]+(?:\.\d+)?)/.exec(await figure.innerText()) ?? [];
  return Number(digits?.replaceAll(",", "")) * (sign ? -1 : 1);
}

/** Waits until a figure shows a number, but for its rounding. */
export async function expectNumber(figure: Locator, expected: number, tolerance = 0.011) {
  await expect(async () => {
    const shown = await numberAt(figure);
    expect(Math.abs(shown - expected), `${shown} for ${expected}`).toBeLessThanOrEqual(tolerance);
  }).toPass({ timeout: 45_000, intervals: [250] });
}

/** Keeps all that the toast has shown, since a success goes by itself and a slow test could miss it. */
export function recordToasts() {
  const shown = (window["toasts"] = new Set<string>());
  new MutationObserver(() => shown.add(document.querySelector(".toast")?.innerHTML ?? "")).observe(
    document,
    { subtree: true, childList: true, characterData: true },
  );
}

/** Someone at the page, with a wallet. */
export class Trader {
  readonly toast: Locator;

  constructor(
    readonly page: Page,
    readonly network: Localnet,
    readonly wallet: InjectedWallet,
  ) {
    this.toast = page.getByRole("region", { name: "Transaction" });
  }

  button(name: string): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  field(name: string): Locator {
    return this.page.getByRole("textbox", { name, exact: true });
  }

  async choose(name: string) {
    await this.page.getByRole("radio", { name, exact: true }).check();
  }

  async visit(name: string) {
    await this.page.getByRole("navigation").getByRole("link", { name }).click();
  }

  async pickToken(purpose: string, symbol: string) {
    await this.page.getByRole("button", { name: purpose }).click();
    await this.page.getByRole("dialog").getByRole("button", { name: symbol }).click();
  }

  async setLimit(limit: string) {
    await this.page.getByRole("button", { name: "Slippage limit" }).click();
    await this.field("Limit, in % or bp").fill(limit);
    await this.button("Save").click();
  }

  async connect() {
    await this.page.getByRole("main").getByRole("button", { name: "Connect wallet" }).click();
    await this.button(WALLET_NAME).click();
    await expect(this.page.getByText("Balance 1,000").first()).toBeVisible();
  }

  /** The same person in a second tab, where the wallet reconnects by itself. */
  async openTab(url: string): Promise<Trader> {
    const page = await this.page.context().newPage();
    await page.addInitScript(recordToasts);
    const wallet = await injectWallet(page, this.network, {});
    await page.goto(url);
    return new Trader(page, this.network, wallet);
  }

  /** Someone else, in a browser of their own, connected at one of the app's places. */
  async another(keypairPath: string, place: string): Promise<Trader> {
    const context = await this.page.context().browser().newContext();
    const page = await context.newPage();
    await page.addInitScript(recordToasts);
    const wallet = await injectWallet(page, { ...this.network, keypairPath }, {});
    const other = new Trader(page, this.network, wallet);
    await page.goto(new URL(`#/${place}`, this.page.url()).href);
    await page.getByRole("banner").getByRole("button", { name: "Connect wallet" }).click();
    await other.button(WALLET_NAME).click();
    return other;
  }

  /** Waits until the toast has held all of some texts at once. */
  async toastShowed(...texts: string[]) {
    const shown = () => this.page.evaluate(() => [...window["toasts"]]);
    await expect
      .poll(
        async () => (await shown()).some((html) => texts.every((text) => html.includes(text))),
        {
          message: `A toast with ${texts.join(" and ")}`,
        },
      )
      .toBe(true);
  }

  holdings(): Promise<Holdings> {
    return holdings(this.network, this.wallet.address);
  }

  /**
   * Sends one transaction, waits for its confirmation, and gives the wallet's change on chain,
   * less the network's fee.
   */
  async confirmed(action: string | (() => Promise<unknown>)): Promise<Holdings> {
    const [before, count] = [await this.holdings(), this.wallet.signed.length];
    await (typeof action === "string" ? this.button(action).click() : action());
    await expect.poll(() => this.wallet.signed.length).toBeGreaterThan(count);
    const signature = this.wallet.signed[count];
    await this.toastShowed("Confirmed", signature);
    expect(this.wallet.signed).toHaveLength(count + 1);
    await this.toast.evaluate((toast) =>
      toast.querySelector<HTMLElement>("[title=Dismiss]")?.click(),
    );
    const moved = change(before, await this.holdings());
    return { ...moved, sol: moved.sol + (await feeOf(this.network, signature)) };
  }
}
