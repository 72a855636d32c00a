// What every browser test shares. A test fails if the page throws or asks another origin for anything.

import { readFile } from "node:fs/promises";
import AxeBuilder from "@axe-core/playwright";
import { test as base, expect } from "@playwright/test";
import { serve } from "./server.js";

export { expect };

export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  site: async ({}, use) => {
    const site = await serve();
    await use(site);
    site.close();
  },
  /** The page, already open on the site. */
  page: async ({ page, context, site }, use) => {
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.text().includes("panicked") && faults.push(message.text()));
    context.on("request", (request) => {
      const url = request.url();
      if (url.startsWith("http") && !url.startsWith(site.url)) faults.push(`request to ${url}`);
    });
    await page.goto(site.url);
    await expect(page.getByRole("navigation", { name: "Views" })).toBeVisible();
    await use(page);
    expect(faults).toEqual([]);
  },
});

export const button = (page, name) => page.getByRole("button", { name, exact: true });

export const showView = (page, name) => button(page.getByRole("navigation", { name: "Views" }), name).click();

/** Runs `action` and returns the file that it downloads. */
export async function downloaded(page, action) {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
}

export async function expectAccessible(page) {
  const { violations } = await new AxeBuilder({ page }).analyze();
  expect(violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`))).toEqual([]);
}

/** A scenario under `tests/data`, such as `reference/small-1/scenario.json`. */
export const data = async (name) => JSON.parse(await readFile(new URL(`../data/${name}`, import.meta.url), "utf8"));

/** Picks a file under File, Open scenario file. An object goes as its JSON. */
export const pickFile = (page, content, name = "study.json") =>
  page.getByTestId("open-scenario").setInputFiles({
    name,
    mimeType: "application/json",
    buffer: Buffer.from(typeof content === "string" ? content : JSON.stringify(content)),
  });

export async function openScenario(page, scenario) {
  await pickFile(page, scenario);
  await expect(studyName(page)).toContainText(scenario.name);
}

/** A study whose proof is far out of reach: voltage binds on a meshed feeder, and every line can be hardened. */
export async function endlessStudy() {
  const study = await data("hard/case118zh-k2.json");
  study.event.max_outages = 3;
  study.feeder.lines.forEach((line, at) => (line.hardening_cost = 40_000 + 1000 * ((at * 37) % 160)));
  return study;
}

export const studyName = (page) => page.getByRole("button", { name: /^Study: / });

export const openExample = (page, label) => page.getByLabel("Example", { exact: true }).selectOption({ label });

export async function fromMenu(page, menu, item) {
  await button(page, menu).click();
  await button(page, item).click();
}

export async function chooseMethod(page, label) {
  await button(page, "Solver").click();
  await page.getByLabel("Method", { exact: true }).selectOption({ label });
  await page.keyboard.press("Escape");
}

export const acSwitch = (page) => page.getByRole("checkbox", { name: "AC power flow" });

/** The figure that `label` names. */
export const figure = (within, label) => within.locator(`dt:text-is("${label}") + dd`);

/** Puts the report in the page without opening the print dialog, and returns it. */
export async function report(page) {
  await page.evaluate(() => (window.print = () => {}));
  await fromMenu(page, "Export", "Print report…");
  return page.locator(".report");
}

/** The dollars that an element shows, once it shows any. */
export async function dollarsIn(locator) {
  await expect(locator).toContainText("$");
  return Number((await locator.textContent()).replace(/[^\d.]/g, ""));
}

/** Presses Plan and returns the total a year. */
export async function plan(page) {
  await button(page, "Plan").click();
  await expect(button(page, "Stop")).toBeDisabled();
  return dollarsIn(page.getByTestId("total-cost"));
}

/** Costs agree to the solver's gap, and the page rounds them to the dollar. */
export const expectCost = (shown, expected) => expect(Math.abs(shown - expected)).toBeLessThan(2e-4 * expected + 1);

export const outages = (page) => page.getByRole("spinbutton", { name: "Line outages" });

/** The text of a file that a release wrote. People hold files like these, so they must never be written again. */
export const frozen = (name) => readFile(new URL(`../data/frozen/${name}`, import.meta.url), "utf8");

export const savedFile = async (page, item = "Save scenario file") =>
  JSON.parse((await downloaded(page, () => fromMenu(page, "File", item))).bytes);

/** The test needs the clipboard's permissions. */
export async function copyLink(page) {
  await button(page, "Copy link").click();
  await expect(page.getByText("Link copied")).toBeVisible();
  return page.evaluate(() => navigator.clipboard.readText());
}

/** Puts `records` in the page's database, and returns all that it then holds, as text by key. */
export const database = (page, records = {}) =>
  page.evaluate(async (records) => {
    const done = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const opened = await done(indexedDB.open("holdfast"));
    const table = opened.transaction("records", "readwrite").objectStore("records");
    for (const [key, text] of Object.entries(records)) table.put(text, key);
    const [keys, texts] = await Promise.all([done(table.getAllKeys()), done(table.getAll())]);
    await new Promise((resolve) => (table.transaction.oncomplete = resolve));
    opened.close();
    return Object.fromEntries(keys.map((key, index) => [key, texts[index]]));
  }, records);

/** The records whose keys start with `prefix`. */
export const stored = async (page, prefix) =>
  Object.entries(await database(page)).filter(([key]) => key.startsWith(prefix)).map(([, text]) => JSON.parse(text));

/** Counts the questions that the page puts to its solvers from its next load on. */
export async function countQuestions(page) {
  await page.addInitScript(() => {
    const { postMessage } = Worker.prototype;
    window.questions = 0;
    Worker.prototype.postMessage = function (message) {
      if (typeof message === "string") window.questions++;
      postMessage.call(this, message);
    };
  });
  return () => page.evaluate(() => window.questions);
}
