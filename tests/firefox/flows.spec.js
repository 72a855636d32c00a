// The main flows in Firefox, from the site and from the one file. Playwright drives only a build of its own, so
// Puppeteer drives the installed one.

import { mkdirSync, readFileSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { test as base, expect } from "@playwright/test";
import puppeteer from "puppeteer-core";
import { onPath } from "../../playwright.config.js";
import { data, expectCost, frozen } from "../browser/harness.js";
import { serve } from "../browser/server.js";

const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  tab: async ({}, use, { outputDir }) => {
    mkdirSync(outputDir, { recursive: true });
    const browser = await puppeteer.launch({
      browser: "firefox",
      executablePath: process.env.FIREFOX ?? onPath(["firefox-esr", "firefox"]),
      defaultViewport: { width: 1360, height: 860 },
      extraPrefsFirefox: { "browser.download.folderList": 2, "browser.download.dir": outputDir },
    });
    const [tab, faults] = [await browser.newPage(), []];
    tab.on("pageerror", (error) => faults.push(error.message));
    await use(tab);
    await browser.close();
    expect(faults).toEqual([]);
  },
});

const press = (tab, name) => tab.locator(`::-p-xpath(//button[normalize-space()="${name}" and not(@disabled)])`).click();
const text = (tab, selector) => tab.$$eval(selector, (all) => all.map((element) => element.textContent).join(" "));
const shows = (tab, selector, wanted) => expect.poll(() => text(tab, selector)).toMatch(wanted);

async function dollars(tab, testId) {
  await shows(tab, `[data-testid=${testId}]`, /\$/);
  return Number((await text(tab, `[data-testid=${testId}]`)).replace(/[^\d.]/g, ""));
}

async function setOutages(tab, count) {
  await tab.locator("input[aria-label='Line outages']").fill(`${count}`);
}

async function pin(tab) {
  await press(tab, "Pin to compare");
  await press(tab, "Pin");
  await tab.waitForSelector("dialog[open]", { hidden: true });
}

async function mainFlows(tab, address, downloads) {
  await tab.goto(address);
  await press(tab, "Plan");
  expectCost(await dollars(tab, "total-cost"), 86_720);
  await shows(tab, ".answer", "Proven optimal");
  const colours = await tab.$eval(".diagram canvas", (canvas) => {
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return new Set(new Uint32Array(data.buffer)).size;
  });
  expect(colours).toBeGreaterThan(50);
  await pin(tab);

  await press(tab, "Export");
  await press(tab, "Excel workbook");
  const workbook = () => readdirSync(downloads).filter((name) => name.endsWith(".xlsx"));
  await expect.poll(() => workbook().map((name) => readFileSync(join(downloads, name)).length > 5000)).toEqual([true]);

  await press(tab, "Play the attacker");
  await press(tab, "Show the worst attack");
  await shows(tab, "[data-testid=attack-score]", "None is worse");
  await tab.evaluate(() => history.back());
  await shows(tab, ".answer", "Proven optimal");
  await tab.reload();
  expectCost(await dollars(tab, "total-cost"), 86_720);

  await setOutages(tab, 1);
  await press(tab, "Plan");
  const { total_cost } = await data("reference/ieee33-case3-k1/expected.json");
  await expect.poll(() => dollars(tab, "total-cost")).toBeLessThan(80_000);
  expectCost(await dollars(tab, "total-cost"), total_cost);
  await pin(tab);
  await press(tab, "Compare");
  await expect.poll(() => tab.$$eval(".trial", (cells) => cells.length)).toBe(8);

  await press(tab, "File");
  await press(tab, "Import a feeder…");
  await (await tab.waitForSelector("[data-testid=import-files]")).uploadFile(resolve("tests/data/import/harbour.xlsx"));
  await shows(tab, "dialog[open]", "470 kvar");
  await press(tab, "Open this feeder");
  await press(tab, "Done");

  await tab.evaluate((link) => (location.hash = link), (await frozen("link-1-plan.txt")).trim());
  await shows(tab, "[data-testid=received]", /is verified|the same as the optimum/);
  await tab.evaluate(() => (location.hash = "lesson/2"));
  await shows(tab, "[data-testid=lesson-cost]", /^\$0$/);
}

test("the site", async ({ tab }, { outputDir }) => {
  const site = await serve();
  await mainFlows(tab, site.url, outputDir).finally(site.close);
});

test("the one file, from a file: address", ({ tab }, { outputDir }) =>
  mainFlows(tab, pathToFileURL("dist/holdfast.html").href, outputDir));
