// What is measured: each row is one or more questions to the solver, and the goal it is held to.

import { existsSync, readFileSync, readdirSync } from "node:fs";

import { fieldRows } from "./field.js";
import { storageRows } from "./storage.js";

/**
 * @typedef {{ id: string } & Record<string, unknown>} Item
 * @typedef {Record<string, unknown>} Terms
 * @typedef {{ name: string, event: Terms, generators: Terms, feeder: { buses: Item[], lines: Item[] } } & Terms} Scenario
 * @typedef {{ bus: string, kw: number, kwh?: number }} Unit
 * @typedef {object} Job A plan, or a restoration if `restore` is given, or a sweep if `rates` are.
 * @property {Scenario} scenario
 * @property {number} limitS
 * @property {number} [browserLimitS] In Chromium, if that differs.
 * @property {number} [gap]
 * @property {boolean} [ac]
 * @property {number[]} [rates] Numbers of events a year.
 * @property {{ generators: Unit[], batteries?: Unit[], solar?: Unit[], outages: string[] }} [restore]
 * @typedef {object} Row
 * @property {string} name
 * @property {string} goal
 * @property {Job[]} jobs
 * @property {boolean} [peer] Whether the peer runs it too.
 * @property {boolean} [apart] Whether each plan is held to the goal, and not their sum.
 * @property {boolean} [tallied] Whether to count those that are proven, and within 1 %.
 * @property {boolean} [alone] Whether it is also run on one thread.
 */

/** No plan is given longer than this. */
const LIMIT_S = 120;

/** @type {(path: string) => Scenario} */
const read = (path) => JSON.parse(readFileSync(`tests/data/${path}`, "utf8"));
/** @type {(name: string) => Scenario} */
const reference = (name) => read(`reference/${name}/scenario.json`);
/** @type {(scenario: Scenario, event: Record<string, unknown>) => Scenario} */
const withEvent = (scenario, event) => ({ ...scenario, event: { ...scenario.event, ...event } });
/** @type {(...scenarios: Scenario[]) => Job[]} */
const plans = (...scenarios) => scenarios.map((scenario) => ({ scenario, limitS: LIMIT_S }));

/**
 * Park and Miller's generator, as a function that draws a whole number below its argument.
 * @param {number} seed
 * @returns {(below: number) => number}
 */
function dice(seed) {
  return (below) => Math.floor(((seed = (seed * 48271) % 2147483647) / 2147483647) * below);
}

/**
 * 200 restorations of one to six outages, under up to five generators.
 * @param {Scenario} scenario
 * @returns {Job[]}
 */
function restorations(scenario) {
  const roll = dice(20_240_430);
  /** @type {(items: Item[], count: number) => string[]} */
  const draw = ([...items], count) => Array.from({ length: count }, () => items.splice(roll(items.length), 1)[0].id);
  const loads = scenario.feeder.buses.filter((bus) => !bus.substation);
  return Array.from({ length: 200 }, () => {
    const generators = draw(loads, roll(6)).map((bus) => ({ bus, kw: 100 + roll(601) }));
    return { scenario, limitS: 10, restore: { generators, outages: draw(scenario.feeder.lines, 1 + roll(6)) } };
  });
}

/**
 * A radial feeder of about 4 kW a bus: four buses in five extend a lateral, and the fifth starts one anywhere.
 * @param {Scenario} terms
 * @param {number} size
 * @param {number} [share] Of that load.
 * @returns {Scenario}
 */
function radialFeeder(terms, size, share = 1) {
  const roll = dice(1_000_003);
  /** @type {Item[]} */
  const buses = [{ id: "0", substation: true }];
  /** @type {Item[]} */
  const lines = [];
  for (let bus = 1; bus < size; bus++) {
    const parent = bus > 1 && roll(5) === 0 ? 1 + roll(bus - 1) : bus - 1;
    const [kw, ohm, critical_share] = [share * (1 + roll(7)), (2 + roll(9)) / 100, [0, 0, 0, 0.5, 1][roll(5)]];
    buses.push({ id: `${bus}`, p_kw: kw, q_kvar: (kw * (3 + roll(4))) / 10, critical_share });
    lines.push({ id: `${parent}-${bus}`, from: `${parent}`, to: `${bus}`, r_ohm: ohm, x_ohm: 0.75 * ohm });
  }
  return { ...terms, name: `Radial feeder of ${size} buses`, feeder: { ...terms.feeder, buses, lines } };
}

/**
 * The feeder that the page is timed on: 5,000 buses, one in 50 of them critical, at two outages.
 * @param {boolean} mapped Whether it has coordinates, with each lateral wandering off from where it starts.
 * @returns {Scenario}
 */
export function largeFeeder(mapped) {
  const scenario = radialFeeder(withEvent(reference("ieee33-case3-k4"), { max_outages: 2 }), 5000);
  const { buses, lines } = scenario.feeder;
  const roll = dice(77_003);
  const places = [{ x: 0, y: 0, heading: 0 }];
  lines.forEach((line, at) => {
    const from = places[Number(line.from)];
    const heading = from.heading + (roll(201) - 100) / (Number(line.from) === at ? 400 : 60);
    places.push({ x: from.x + 60 * Math.cos(heading), y: from.y + 60 * Math.sin(heading), heading });
    const bus = buses[at + 1];
    Object.assign(bus, { p_kw: Number(bus.p_kw) / 5, q_kvar: Number(bus.q_kvar) / 5, critical_share: at % 50 ? 0 : 1 });
  });
  if (mapped) places.forEach(({ x, y }, at) => Object.assign(buses[at], { x: Math.round(x), y: Math.round(y) }));
  return scenario;
}

/**
 * The feeders of the folder that HOLDFAST_UTILITY names, as imported, with every tenth load critical.
 * @param {(...words: string[]) => Scenario} scenarioFrom
 * @returns {Row[]}
 */
function utilityFeeders(scenarioFrom) {
  const folder = process.env.HOLDFAST_UTILITY ?? "../shared/utility";
  if (!existsSync(`${folder}/facts.json`)) return [];
  const masters = Object.keys(JSON.parse(readFileSync(`${folder}/facts.json`, "utf8")));
  const scenarios = masters.map((master) => scenarioFrom("import", `${folder}/${master}`));
  for (const { feeder } of scenarios) {
    const loads = feeder.buses.filter((bus) => bus.p_kw && !bus.substation);
    loads.filter((_, at) => at % 10 === 0).forEach((bus) => (bus.critical_share = 1));
  }
  return [[2, 10], [3, 60]].map(([max_outages, seconds]) => ({
    name: `utility/k${max_outages}`,
    goal: `each 1 % in ${seconds} s in Chromium`,
    jobs: scenarios.map((scenario) => ({ scenario: withEvent(scenario, { max_outages }), limitS: 60, gap: 0.01 })),
    apart: true,
  }));
}

/**
 * @param {(...words: string[]) => Scenario} scenarioFrom Runs a command that prints a scenario.
 * @returns {Row[]}
 */
export function rows(scenarioFrom) {
  const hardening = scenarioFrom("examples", "ieee33-hardening");
  const paper = reference("ieee33-case3-k4");
  const periods = Array.from({ length: 24 }, (_, at) => ({ hours: 1, load_factor: 1 - (0.3 * at) / 23 }));
  const hard = readdirSync("tests/data/hard").map((file) => ({
    name: `hard/${file.replace(".json", "")}`,
    goal: "proven in 60 s",
    jobs: [{ scenario: read(`hard/${file}`), limitS: 60 }],
  }));
  const radial = withEvent(paper, { max_outages: 2 });
  return [
    { name: "ieee33-case3-k1", goal: "", jobs: plans(reference("ieee33-case3-k1")), peer: true },
    { name: "ieee33-case3-k4", goal: "1,000 × the peer; 0.6 s in Chromium", jobs: plans(paper), peer: true },
    { name: "ieee33-case3-k4, AC", goal: "10 s in Chromium", jobs: [{ scenario: paper, limitS: LIMIT_S, ac: true }] },
    {
      name: "three-cases-k4",
      goal: "5 s together in Chromium",
      jobs: plans(reference("ieee33-case1-k4"), reference("ieee33-case2-k4"), paper),
    },
    { name: "restore", goal: "median 20 ms, worst 1 s", jobs: restorations(paper) },
    { name: "24-periods", goal: "3 × ieee33-case3-k4", jobs: plans(withEvent(paper, { periods })) },
    { name: "ieee33-case3-k5", goal: "10 s", jobs: plans(reference("ieee33-case3-k5")) },
    { name: "ieee33-case3-k6", goal: "5 s in Chromium", jobs: plans(withEvent(paper, { max_outages: 6 })), alone: true },
    {
      name: "sweep-k6",
      goal: "1.6 × one thread",
      jobs: [{ scenario: withEvent(paper, { max_outages: 6 }), limitS: LIMIT_S, rates: [0.5, 1, 1.5, 2, 3, 4] }],
      alone: true,
    },
    { name: "case69-k4", goal: "30 s", jobs: plans(withEvent(reference("case69-k3"), { max_outages: 4 })) },
    { name: "radial1000-k2", goal: "60 s", jobs: plans(radialFeeder(radial, 1000)) },
    {
      name: "radial10000-k2",
      goal: "20 × the time and 12 × the memory of radial1000-k2",
      jobs: plans(radialFeeder(radial, 10_000, 0.1)),
      alone: true,
    },
    { name: "ieee33-hardening", goal: "about 10 s in Chromium", jobs: plans(hardening) },
    ...storageRows(paper, dice),
    ...fieldRows(dice),
    ...hard,
    ...utilityFeeders(scenarioFrom),
  ];
}
