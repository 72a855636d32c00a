// Takes the pictures in docs/images from the site in dist/. Run `node scripts/screenshots.js` after scripts/build.

import { chromium } from "@playwright/test";
import { launchOptions } from "../playwright.config.js";
import { serve } from "../tests/browser/server.js";

const site = await serve();
const browser = await chromium.launch(launchOptions);
const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, reducedMotion: "reduce" });

/** @type {(name: string) => Promise<void>} */
const press = (name) => page.getByRole("button", { name, exact: true }).first().click();

/**
 * Waits until nothing is being solved, then takes the picture.
 * @param {string} name
 * @param {string} text What the page shows once it is ready.
 */
async function capture(name, text) {
  await page.getByText(text).first().waitFor();
  await page.locator(".working, .stale").first().waitFor({ state: "detached", timeout: 120_000 });
  await page.mouse.move(0, 0);
  await page.waitForTimeout(400);
  await page.screenshot({ path: `docs/images/${name}.png` });
}

await page.goto(site.url);
await press("Plan");
await capture("plan", "Proven optimal");
await press("Edit");
await capture("edit", "Edit");
await press("Play the attacker");
await press("Defend");
await press("Take its purchases");
await press("Attack");
for (const label of ["3-4", "7-8", "25-29", "32-33"]) {
  await page.getByLabel("Line to fail").selectOption({ label });
  await press("Fail");
}
await capture("attacker", "of the worst attack");
await press("Overview");
for (const [count, name] of [["1", "A fault"], ["3", "A storm"], ["4", "A hurricane"]]) {
  await page.getByRole("spinbutton", { name: "Line outages" }).fill(count);
  await press("Plan");
  await press("Pin to compare");
  await page.getByLabel("Name of the plan").fill(name);
  await press("Pin");
}
await press("Compare");
await page.locator(".toast").first().waitFor({ state: "detached" });
await page.setViewportSize({ width: 1280, height: 1500 });
await capture("compare", "Plans and costs");
await page.setViewportSize({ width: 1280, height: 800 });
await press("Trade-offs");
await press("Sweep");
await capture("trade-offs", "The plan at each point");
await press("Overview");
await page.getByLabel("Example", { exact: true }).selectOption({ label: "Valley with switch zones" });
await press("Plan");
await capture("zones", "Proven optimal");
await press("Dark theme");
await page.goto(`${site.url}#lesson/3`);
await capture("lesson", "A generator forms a microgrid");

await browser.close();
site.close();
