// Runs the benchmark and prints a Markdown table. `scripts/bench` builds what it needs first.

import { spawnSync } from "node:child_process";
import { cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { PAGE_TITLES, measurePage, pageRows } from "./page.js";
import { rows } from "./rows.js";
import { runInChromium, runNatively, scenarioFrom } from "./runners.js";

/**
 * @typedef {import("./rows.js").Row} Row
 * @typedef {import("./runners.js").Run} Run
 */

const USAGE = `Usage: scripts/bench [OPTIONS] [FILTER...]

Runs the rows whose names contain any FILTER, or all of them.

  --against COMMAND
                  run each native row with this other build of holdfast too, in turns with ours
                  (a relative path starts at the repository's root)
  --alone         run every native row on one thread too
  --list          name the rows and stop
  --repeat N      give the median of N runs of each row that takes under 10 s (default 3)
  --no-browser    leave out Chromium
  --no-peer       leave out the peer, the paper's method on HiGHS
  --peer-cap S    stop the peer after S seconds (default: 1,200 times the native time, and at least 300)`;

const { values: flags, positionals: filters } = parseArgs({
  allowPositionals: true,
  options: {
    against: { type: "string" },
    alone: { type: "boolean" },
    help: { type: "boolean" },
    list: { type: "boolean" },
    repeat: { type: "string", default: "3" },
    "no-browser": { type: "boolean" },
    "no-peer": { type: "boolean" },
    "peer-cap": { type: "string" },
  },
});

/** @type {(runs: Run[]) => number} */
const total = (runs) => runs.reduce((sum, run) => sum + run.seconds, 0);
/** @type {(value: number) => string} */
const figure = (value) => value.toLocaleString("en-US", { maximumSignificantDigits: 3 });
/** @type {(seconds: number) => string} */
const duration = (seconds) => (seconds < 0.1 ? `${figure(seconds * 1000)} ms` : `${figure(seconds)} s`);
/** @type {(runs: Run[]) => boolean} */
const proven = (runs) => runs.every(({ report }) => report.status === "optimal");
/** @type {(cells: string[]) => void} */
const printRow = (cells) => console.log(`| ${cells.join(" | ")} |`);

/**
 * Repeats the measures in turns, so that a change in the machine's load falls on all alike, and gives each one's
 * repetition with the median time. A measure that is slow, or gives no runs, is not repeated.
 * @param {(() => Run[] | Promise<Run[]>)[]} measures
 */
async function medians(...measures) {
  /** @type {Run[][][]} */
  const taken = [];
  for (const measure of measures) taken.push([await measure()]);
  for (let round = 1; round < Number(flags.repeat); round++) {
    for (const [at, repetitions] of taken.entries()) {
      if (repetitions[0].length > 0 && total(repetitions[0]) < 9) repetitions.push(await measures[at]());
    }
  }
  return taken.map((all) => all.sort((a, b) => total(a) - total(b))[Math.floor(all.length / 2)]);
}

/**
 * How many are proven and how many within 1 %, and the gaps of the others.
 * @param {Run[]} runs
 */
function tally(runs) {
  const wide = runs.map(({ report }) => 100 * (report.gap ?? 1)).filter((gap) => gap > 1);
  const others = wide.sort((a, b) => a - b).map((gap) => gap.toFixed(1)).join(", ");
  const counts = `${runs.filter((run) => proven([run])).length} of ${runs.length} proven, ${runs.length - wide.length} within 1 %`;
  return others ? `${counts}; the rest ${others} %` : counts;
}

/**
 * Time, peak memory and gap.
 * @param {Row} row
 * @param {Run[] | undefined} runs
 */
function describe(row, runs) {
  if (!runs) return ["", "", ""];
  const times = runs.map((run) => run.seconds).sort((a, b) => a - b);
  const spread = `median ${duration(times[Math.floor(times.length / 2)])}, worst ${duration(Math.max(...times))}`;
  const megabytes = Math.max(...runs.map((run) => run.megabytes));
  const gap = Math.max(...runs.map(({ report }) => report.gap ?? NaN));
  const unproven = row.jobs[0].restore ? "not proven" : Number.isNaN(gap) ? "no plan" : `${figure(100 * gap)} %`;
  return [
    row.jobs[0].restore || row.apart ? spread : duration(total(runs)),
    `${Math.ceil(megabytes)} MB`,
    row.tallied ? tally(runs) : proven(runs) && !(gap > 1e-4) ? "proven" : unproven,
  ];
}

/**
 * Our cost and theirs, for each job where both are proven and they differ by more than their gaps.
 * @param {Run[]} ours
 * @param {Run[]} theirs
 */
function disagreements(ours, theirs) {
  return theirs.flatMap((run, at) => {
    const [a, b] = [ours[at], run].map(({ report }) => report.total_cost ?? report.event_cost ?? NaN);
    const gap = Math.max(2e-4, ours[at].report.gap ?? 0, run.report.gap ?? 0);
    return Math.abs(a - b) > gap * Math.max(a, b) + 0.01 && proven([ours[at], run]) ? [[a, b]] : [];
  });
}

/**
 * A time means nothing if the answers differ.
 * @param {Run[]} ours
 * @param {Run[] | undefined} theirs
 */
function assertAgreement(ours, theirs = []) {
  const [costs] = disagreements(ours, theirs);
  if (costs) throw new Error(`proven costs differ: ${costs.join(", ")}`);
}

/**
 * The row on the build that `--against` names. There are no runs if it names none, or if that build fails.
 * @param {Row} row
 * @returns {Run[]}
 */
function runOtherBuild(row) {
  try {
    return flags.against ? row.jobs.map((job) => runNatively(job, { command: flags.against })) : [];
  } catch (error) {
    console.error(`${row.name} failed on ${flags.against}: ${error}`);
    return [];
  }
}

/**
 * The other build's time and gap, and our time over its time. It may be wrong, so a cost that differs is only shown.
 * @param {Row} row
 * @param {Run[]} ours
 * @param {Run[]} theirs
 */
function compare(row, ours, theirs) {
  if (theirs.length === 0) return ["failed", "", ""];
  const [time, , gap] = describe(row, theirs);
  const differing = disagreements(ours, theirs);
  const [ourCost, theirCost] = differing[0]?.map((cost) => `$${cost.toFixed(2)}`) ?? [];
  const more = differing.length > 1 ? `, and ${differing.length - 1} more` : "";
  const remark = differing.length > 0 ? `; cost differs: ${theirCost} against our ${ourCost}${more}` : "";
  // The time of a run that was stopped is only a floor on that of its proof.
  const bound = proven(ours) ? (proven(theirs) ? "" : "at most ") : "at least ";
  const ratio = proven(ours) || proven(theirs) ? bound + figure(total(ours) / total(theirs)) : "";
  return [time, gap + remark, ratio];
}

/**
 * Prints the row, and returns the peer's, if it has one.
 * @param {Row} row
 * @returns {Promise<string[][]>}
 */
async function measure(row) {
  const [native, theirs, alone] = await medians(
    () => row.jobs.map((job) => runNatively(job)),
    () => runOtherBuild(row),
    () => (row.alone || flags.alone ? row.jobs.map((job) => runNatively(job, { flags: ["--threads=1"] })) : []),
  );
  const [browser] = flags["no-browser"] ? [] : await medians(() => runInChromium(row.jobs));
  assertAgreement(native, browser);
  assertAgreement(native, alone);
  // The plans that take one thread over 5 s, or all if there are none.
  const both = alone.flatMap((run, at) => (proven([run, native[at]]) ? [[run, native[at]]] : []));
  const long = both.some(([run]) => run.seconds > 5) ? both.filter(([run]) => run.seconds > 5) : both;
  const ratio = long.length > 0 ? (total(long.map(([one]) => one)) / total(long.map(([, all]) => all))).toFixed(2) : "";
  const comparison = flags.against ? compare(row, native, theirs) : [];
  printRow([row.name, row.goal, ...describe(row, native), ...describe(row, browser), ratio, ...comparison]);
  if (!row.peer || flags["no-peer"]) return [];

  const limitS = Number(flags["peer-cap"] ?? Math.max(300, Math.ceil(1200 * total(native))));
  const peer = row.jobs.map((job) => runNatively({ ...job, limitS }, { flags: ["--method=nccg", "--solver=highs"] }));
  assertAgreement(native, peer);
  const speedUp = `${proven(peer) ? "" : "at least "}${figure(total(peer) / total(native))}`;
  return [[row.name, ...describe(row, peer), proven(native) ? speedUp : ""]];
}

/** @param {string[]} titles */
function printHeader(titles) {
  console.log();
  printRow(titles);
  printRow(titles.map(() => "---"));
}

/** @param {Row[]} chosen */
async function measureSolves(chosen) {
  const titles = ["Work", "Goal", "Native", "Memory", "Gap", "Chromium", "Memory", "Gap", "One thread ÷ all"];
  if (flags.against) {
    const { status, stdout } = spawnSync(flags.against, ["--version"], { encoding: "utf8" });
    if (status !== 0) throw new Error(`cannot run ${flags.against}; --against takes the path of a holdfast command`);
    console.log(`Theirs is ${flags.against} (${stdout.trim()})`);
    titles.push("Theirs", "Gap", "Ours ÷ theirs");
  }
  printHeader(titles);
  const peers = [];
  for (const row of chosen) {
    try {
      peers.push(...(await measure(row)));
    } catch (error) {
      console.error(`${row.name} failed: ${error}`);
      process.exitCode = 1;
    }
  }
  if (peers.length > 0) printHeader(["Work", "Peer", "Memory", "Gap", "Peer ÷ native"]);
  peers.forEach(printRow);
}

async function main() {
  if (flags.help) return console.log(USAGE);
  /** @type {(name: string) => boolean} */
  const wanted = (name) => !filters.length || filters.some((word) => name.includes(word));
  // Listing the solver's rows takes the command, which the page's rows do without.
  const onlyPage = filters.length > 0 && filters.every((word) => word.startsWith("page"));
  const solves = onlyPage ? [] : rows(scenarioFrom).filter(({ name }) => wanted(name));
  const steps = flags["no-browser"] ? [] : pageRows.filter(wanted);
  const names = [...solves.map(({ name }) => name), ...steps];
  if (names.length === 0) throw new Error("no row matches; --list names them");
  if (flags.list) return console.log(names.join("\n"));

  const gibibytes = Math.round(totalmem() / 2 ** 30);
  console.log(`${cpus()[0].model}, ${cpus().length} cores, ${gibibytes} GiB, ${process.platform}`);
  if (solves.length > 0) await measureSolves(solves);
  if (steps.length > 0) {
    printHeader(PAGE_TITLES);
    (await measurePage(Number(flags.repeat))).filter(([name]) => wanted(name)).forEach(printRow);
  }
}

await main();
