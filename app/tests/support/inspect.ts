import { join } from "node:path";
import AxeBuilder from "@axe-core/playwright";
import { expect, type Page } from "@playwright/test";

const WIDE = { width: 1280, height: 800 };
const NARROW = { width: 375, height: 760 };

/** Colours do not depend on the width, so the first two views show axe everything. */
const VIEWS = [
  { size: NARROW, colorScheme: "dark" },
  { size: WIDE, colorScheme: "light" },
  { size: NARROW, colorScheme: "light" },
  { size: WIDE, colorScheme: "dark" },
] as const;

/**
 * Checks that the page as it stands has no fault that axe can find, and does not scroll sideways.
 * Where `SCREENSHOTS` names a folder, it also saves a picture of each view there.
 */
export async function inspect(page: Page, name: string) {
  const folder = process.env.SCREENSHOTS;
  for (const [index, { size, colorScheme }] of VIEWS.slice(0, folder ? 4 : 2).entries()) {
    const view = `${name}-${size.width}-${colorScheme}`;
    await page.setViewportSize(size);
    await page.emulateMedia({ colorScheme });
    const overflow = () => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
    if (folder)
      await page.screenshot({ path: join(folder, `${view}.png`), fullPage: true, caret: "hide" });
    await expect.poll(overflow, { message: view }).toBeLessThanOrEqual(0);
    if (index >= 2) continue;
    // The app has no frames, and this mode spares axe a second page.
    const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
    expect
      .soft(
        violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`)),
        view,
      )
      .toEqual([]);
  }
}
