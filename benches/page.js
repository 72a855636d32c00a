// How the page answers a user on a feeder of 5,000 buses: its longest main-thread task, and its frame rate in a drag.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium } from "@playwright/test";
import { launchOptions } from "../playwright.config.js";
import { serve } from "../tests/browser/server.js";
import { largeFeeder } from "./rows.js";

/**
 * @typedef {import("@playwright/test").Page} Page
 * @typedef {object} Step Each starts where the one before has left the page.
 * @property {string} name
 * @property {(page: Page, mapped: boolean) => Promise<number | void>} act A drag returns its frames a second.
 * @typedef {{ longestMs: number, framesPerS: number | void }} Figures
 */

const LONGEST_TASK_MS = 100;
const FRAMES_PER_S = 30;
/** The browser reports no shorter task. */
const REPORTED_MS = 50;
/** Long enough for what an action puts off, such as saving and repainting. */
const SETTLE_MS = 1500;
const MOVES = 60;

// Roles are slow to look up on a large page, and the look-up would count as the page's own task.
/** @type {(page: Page, text: string) => Promise<void>} */
const press = (page, text) => page.locator("button", { hasText: new RegExp(`^${text}$`) }).first().click();
/** @type {(page: Page) => Promise<void>} */
const scored = (page) => page.locator("[aria-label=Score]:not(:has(.stale)) [data-testid=attack-score]").waitFor();

/** @type {(page: Page, name: string) => Promise<void>} */
async function pick(page, name) {
  await page.locator(".diagram input").fill(name);
  await page.keyboard.press("Enter");
}

/** @type {(page: Page, held: boolean) => Promise<number>} */
async function sweep(page, held) {
  const canvas = page.getByTestId("diagram");
  await canvas.scrollIntoViewIfNeeded();
  const { x = 0, y = 0, height = 0 } = (await canvas.boundingBox()) ?? {};
  await page.mouse.move(x + 100, y + height / 2);
  if (held) await page.mouse.down();
  const start = performance.now();
  // The browser takes one move a frame, and each waits until the page has handled it.
  for (let move = 1; move <= MOVES; move++) await page.mouse.move(x + 100 + 5 * move, y + height / 2 + move);
  const seconds = (performance.now() - start) / 1000;
  if (held) await page.mouse.up();
  return MOVES / seconds;
}

/** @type {Step[]} */
const STEPS = [
  {
    name: "open the file",
    async act(page, mapped) {
      // From the disk, since Playwright decodes a buffer in a long task of the page's.
      const folder = mkdtempSync(join(tmpdir(), "holdfast-"));
      writeFileSync(join(folder, "study.json"), JSON.stringify(largeFeeder(mapped)));
      await page.getByTestId("open-scenario").setInputFiles(join(folder, "study.json"));
      await page.locator("header", { hasText: "5000 buses" }).waitFor();
      rmSync(folder, { recursive: true });
    },
  },
  { name: "open the game", act: (page) => press(page, "Play the attacker").then(() => scored(page)) },
  { name: "fail a line", act: (page) => press(page, "Show the worst attack").then(() => scored(page)) },
  { name: "point", act: (page) => sweep(page, false) },
  { name: "pan", act: (page) => sweep(page, true) },
  {
    name: "zoom in and pan",
    async act(page) {
      for (let step = 0; step < 4; step++) await page.keyboard.press("+");
      return sweep(page, true);
    },
  },
  { name: "chart a period", act: (page) => press(page, "By period") },
  { name: "show as a table", act: (page) => page.locator(".diagram summary").click() },
  { name: "open the editor", act: (page) => press(page, "Edit").then(() => pick(page, "bus 2500")) },
  {
    name: "edit a load",
    async act(page) {
      await page.locator(".inspector").getByLabel("Load (kW)").fill("12");
      await page.keyboard.press("Enter");
    },
  },
  {
    name: "plan and save the result",
    async act(page) {
      await press(page, "Overview");
      await press(page, "Plan");
      await page.getByTestId("total-cost").waitFor();
    },
  },
];

export const pageRows = STEPS.map(({ name }) => `page/${name}`);
export const PAGE_TITLES = ["Work", "Goal", "With coordinates", "Without"];

/**
 * Every step in turn, in a new browser.
 * @param {boolean} mapped
 * @returns {Promise<Figures[]>}
 */
async function walk(mapped) {
  const [browser, site] = [await chromium.launch(launchOptions), await serve()];
  try {
    const page = await browser.newPage({ serviceWorkers: "block", viewport: { width: 1360, height: 860 } });
    page.setDefaultTimeout(120_000);
    await page.goto(site.url, { waitUntil: "networkidle" });
    const tasks = await page.evaluateHandle(() => {
      const durations = /** @type {number[]} */ ([]);
      const observer = new PerformanceObserver((list) => durations.push(...list.getEntries().map((task) => task.duration)));
      observer.observe({ type: "longtask" });
      return durations;
    });
    const figures = [];
    for (const { act } of STEPS) {
      const framesPerS = await act(page, mapped);
      await page.waitForTimeout(SETTLE_MS);
      figures.push({ framesPerS, longestMs: await tasks.evaluate((durations) => Math.max(0, ...durations.splice(0))) });
    }
    return figures;
  } finally {
    await browser.close();
    site.close();
  }
}

/** @type {(values: number[]) => number} */
const median = (values) => Math.round(values.sort((a, b) => a - b)[Math.floor(values.length / 2)]);

/** @param {Figures[]} repetitions */
function describe(repetitions) {
  const longest = median(repetitions.map((run) => run.longestMs));
  const frames = median(repetitions.map((run) => run.framesPerS ?? NaN));
  const task = longest > 0 ? `${longest} ms` : `under ${REPORTED_MS} ms`;
  const missed = longest > LONGEST_TASK_MS || frames < FRAMES_PER_S;
  return task + (Number.isNaN(frames) ? "" : `, ${frames} frames/s`) + (missed ? " (missed)" : "");
}

/**
 * The cells of each of `pageRows`, as medians.
 * @param {number} repeat
 * @returns {Promise<string[][]>}
 */
export async function measurePage(repeat) {
  /** @type {Figures[][][]} */
  const [mapped, unmapped] = [[], []];
  do {
    mapped.push(await walk(true));
    unmapped.push(await walk(false));
  } while (mapped.length < repeat);
  return pageRows.map((name, step) => [
    name,
    `${LONGEST_TASK_MS} ms${mapped[0][step].framesPerS ? `, ${FRAMES_PER_S} frames/s` : ""}`,
    ...[mapped, unmapped].map((walks) => describe(walks.map((figures) => figures[step]))),
  ]);
}
