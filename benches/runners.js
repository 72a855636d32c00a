// The two places where a job is timed: the command, and the site's own worker in Chromium.

import { execFileSync, spawnSync } from "node:child_process";
import { chromium } from "@playwright/test";
import { launchOptions } from "../playwright.config.js";
import { serve } from "../tests/browser/server.js";

/**
 * @typedef {import("./rows.js").Job} Job
 * @typedef {{ status: string, gap?: number | null, total_cost?: number | null, event_cost: number | null }} Report
 * @typedef {{ seconds: number, megabytes: number, report: Report }} Run
 */

const GAP = 1e-4;
const COMMAND = process.env.HOLDFAST ?? `${process.env.CARGO_TARGET_DIR ?? "target"}/release/holdfast`;

/** @type {(...words: string[]) => import("./rows.js").Scenario} */
export const scenarioFrom = (...words) =>
  JSON.parse(execFileSync(COMMAND, words, { encoding: "utf8", stdio: "pipe", maxBuffer: 1e9 }));

/**
 * A sweep counts as one plan, with the sum of its totals and the widest of its gaps.
 * @param {Report & { points?: { report: Report }[] }} answer
 * @returns {Report}
 */
function summed(answer) {
  const reports = answer.points?.map(({ report }) => report);
  if (!reports) return answer;
  return {
    status: reports.find(({ status }) => status !== "optimal")?.status ?? "optimal",
    gap: Math.max(...reports.map(({ gap }) => gap ?? NaN)),
    total_cost: reports.reduce((sum, { total_cost }) => sum + (total_cost ?? NaN), 0),
    event_cost: null,
  };
}

/**
 * The whole process, from its start to its exit.
 * @param {Job} job
 * @param {{ command?: string, flags?: string[] }} [how]
 * @returns {Run}
 */
export function runNatively({ scenario, limitS, gap = GAP, ac, restore, rates }, { command = COMMAND, flags = [] } = {}) {
  const question = restore
    ? [
        "restore",
        ...restore.generators.map(({ bus, kw }) => `--generator=${bus}=${kw}`),
        ...(restore.batteries ?? []).map(({ bus, kw, kwh }) => `--battery=${bus}=${kw}:${kwh}`),
        ...(restore.solar ?? []).map(({ bus, kw }) => `--solar=${bus}=${kw}`),
        ...restore.outages.map((line) => `--outage=${line}`),
      ]
    : [...(rates ? ["sweep", "--over=events-per-year", `--values=${rates}`] : ["plan"]), ...(ac ? ["--ac"] : [])];
  const onMac = process.platform === "darwin";
  const meter = onMac ? ["-l"] : ["-f", "%M maximum resident set size"];
  const words = [...meter, command, ...question, "-", "--json", `--time-limit=${limitS}`, `--gap=${gap}`, ...flags];
  const start = performance.now();
  const ran = spawnSync("/usr/bin/time", words, { input: JSON.stringify(scenario), encoding: "utf8", maxBuffer: 1e9 });
  const seconds = (performance.now() - start) / 1000;
  if (ran.status !== 0) throw ran.error ?? new Error(ran.stderr.split("\n")[0]);
  const peak = Number(/(\d+) +maximum resident/.exec(ran.stderr)?.[1]);
  return { seconds, megabytes: (peak * (onMac ? 1 : 1024)) / 1e6, report: summed(JSON.parse(ran.stdout)) };
}

/**
 * Runs in the page: starts a solver worker as the page does, and times each request from its sending to its reply.
 * @param {string[]} requests
 * @returns {Promise<{ seconds: number, report: Report }[]>}
 */
async function askWorker(requests) {
  /** @type {(text: string) => void} */
  let hear = () => {};
  /** @type {() => Promise<string>} */
  const next = () => new Promise((resolve) => (hear = (text) => text.startsWith('{"Update"') || resolve(text)));
  const worker = Reflect.get(globalThis, "holdfast").launch(
    "worker",
    (/** @type {string} */ text) => hear(text),
    (/** @type {string} */ cause) => hear(JSON.stringify({ Fault: cause })),
  );
  // Kept alive so that its memory can be read afterwards.
  Object.assign(globalThis, { worker });
  await next();
  const runs = [];
  for (const request of requests) {
    const start = performance.now();
    worker.post(request);
    const message = await next();
    const seconds = (performance.now() - start) / 1000;
    const answer = JSON.parse(message).Reply?.Ok;
    if (!answer) throw new Error(message);
    const figures = ["status", "gap", "total_cost", "event_cost", "points", "report"];
    runs.push({ seconds, report: JSON.parse(JSON.stringify(answer.Plan ?? answer.Restore ?? answer.Sweep, figures)) });
  }
  return runs;
}

/** Runs in the worker. WebAssembly memory never shrinks, so its size is its peak. */
const WASM_MEGABYTES = "wasm_bindgen.initSync().memory.buffer.byteLength / 1e6";

/**
 * The jobs in turn, on one new worker in a new browser.
 * @param {Job[]} jobs
 * @returns {Promise<Run[]>}
 */
export async function runInChromium(jobs) {
  const requests = jobs.map(({ scenario, limitS, browserLimitS = limitS, gap = GAP, ac = false, restore, rates }) => {
    const plan = { generators: restore?.generators, batteries: restore?.batteries, solar: restore?.solar };
    const plans = rates ? { Sweep: { axis: "events_per_year", values: rates } } : "Plan";
    const question = restore ? { Restore: { plan, outages: restore.outages } } : plans;
    const options = { gap, time_limit_s: browserLimitS, method: "fast", solver: "microlp", ac };
    return JSON.stringify([scenario, options, question]);
  });
  const browser = await chromium.launch(launchOptions);
  const site = await serve();
  try {
    const page = await browser.newPage({ serviceWorkers: "block" });
    await page.goto(site.url, { waitUntil: "networkidle" });
    const [worker, runs] = await Promise.all([page.waitForEvent("worker"), page.evaluate(askWorker, requests)]);
    const megabytes = Number(await worker.evaluate(WASM_MEGABYTES));
    return runs.map((run) => ({ ...run, report: summed(run.report), megabytes }));
  } finally {
    await browser.close();
    site.close();
  }
}
