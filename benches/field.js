// Studies as a planner would set them, on public meshed feeders: the folder that HOLDFAST_FIELD names, and more of their kind.

import { existsSync, readFileSync, readdirSync } from "node:fs";

/**
 * @typedef {import("./rows.js").Row} Row
 * @typedef {import("./rows.js").Scenario} Scenario
 */

/** The seconds that each study gets, natively and in Chromium. */
const LIMITS = { limitS: 10, browserLimitS: 20 };

/**
 * The same feeder with its critical loads, voltage band, outages, offer and hardening drawn anew.
 * @param {Scenario} study
 * @param {(below: number) => number} roll
 * @returns {Scenario}
 */
function redrawn(study, roll) {
  /** @type {<T>(...choices: T[]) => T} */
  const pick = (...choices) => choices[roll(choices.length)];
  const hardens = roll(4) === 0;
  const buses = study.feeder.buses.map((bus) => ({ ...bus, critical_share: bus.p_kw && roll(9) < 2 ? pick(0.5, 1) : 0 }));
  const lines = study.feeder.lines.map((line) => ({ ...line, hardening_cost: hardens ? 1000 * (40 + roll(161)) : undefined }));
  const load = study.feeder.buses.reduce((sum, bus) => sum + Number(bus.p_kw ?? 0), 0);
  const max_kw = 100 * Math.round(load / pick(500, 1000));
  return {
    ...study,
    voltage: pick({ min_pu: 0.9, max_pu: 1.1, substation_pu: 1 }, { min_pu: 0.95, max_pu: 1.05, substation_pu: 1.05 }),
    event: { ...study.event, max_outages: pick(1, 2, 2, 3), per_year: pick(1, 2, 4) },
    generators: { ...study.generators, max_count: pick(3, 5, 8), cost_per_kw: pick(120, 650), max_kw },
    feeder: { ...study.feeder, buses, lines },
  };
}

/**
 * @param {(seed: number) => (below: number) => number} dice
 * @returns {Row[]}
 */
export function fieldRows(dice) {
  const folder = process.env.HOLDFAST_FIELD ?? "../shared/field";
  const files = existsSync(folder) ? readdirSync(folder).filter((file) => file.endsWith(".json")) : [];
  /** @type {Scenario[]} */
  const studies = files.sort().map((file) => JSON.parse(readFileSync(`${folder}/${file}`, "utf8")));
  const roll = dice(20_261_224);
  /** @type {(name: string, scenarios: Scenario[]) => Row} */
  const row = (name, scenarios) => ({
    name,
    goal: "all within 1 %, and 22 of 24 proven",
    jobs: scenarios.map((scenario) => ({ scenario, ...LIMITS })),
    apart: true,
    tallied: true,
  });
  const fresh = studies.map((study) => redrawn(study, roll));
  return studies.length > 0 ? [row("field/given", studies), row("field/redrawn", fresh)] : [];
}
