// The rows with batteries, solar and fuel: the 33-bus feeder with five generators, three batteries and solar on offer.

/** @typedef {import("./rows.js").Scenario} Scenario */

/** An assumed day's load, hour by hour from midnight, in hundredths of the peak. */
const LOAD = [58, 55, 53, 52, 54, 60, 70, 78, 80, 80, 80, 80, 80, 80, 82, 85, 90, 97, 100, 98, 92, 83, 72, 63];
/** @type {(hour: number) => number} */
const sun = (hour) => Math.max(0, 0.8 * Math.sin((Math.PI * (hour - 5.5)) / 12));

/**
 * Draws prices, fuel and room for solar, in ranges where all three kinds are often worth buying.
 * @param {Scenario} paper
 * @param {(below: number) => number} roll
 * @param {{ outages: number, periods: number, hours: number }} event
 * @returns {Scenario}
 */
function study(paper, roll, { outages, periods, hours }) {
  /** @type {(...options: number[]) => number} */
  const pick = (...options) => options[roll(options.length)];
  const [start, every, roomKw] = [pick(0, 6, 12, 18), pick(1, 2, 3, 5), pick(100, 200, 400)];
  /** @type {(at: number, of: (hour: number) => number) => number} */
  const mean = (at, of) =>
    Array.from({ length: hours }, (_, hour) => of((start + at * hours + hour) % 24)).reduce((a, b) => a + b) / hours;
  const period = (/** @type {number} */ at) => ({
    hours,
    load_factor: mean(at, (hour) => LOAD[hour] / 100),
    solar_factor: mean(at, sun),
  });
  const buses = paper.feeder.buses.map((bus, at) => ({ ...bus, max_new_solar_kw: !at || at % every ? 0 : roomKw }));
  const sizes = { max_count: 3, min_kw: 50, max_kw: 500, min_hours: 1, max_hours: 8 };
  const all = Array.from({ length: periods }, (_, at) => period(at));
  const fuel_hours = (periods * hours) / pick(1.5, 2, 3, 6);
  const prices = { fixed_cost: pick(5000, 20_000), cost_per_kw: pick(100, 300), cost_per_kwh: pick(20, 40, 80) };
  return {
    ...paper,
    event: { max_outages: outages, per_year: pick(1, 2, 4), periods: all },
    generators: { ...paper.generators, cost_per_kw: pick(120, 300, 650), fuel_hours },
    batteries: { ...sizes, ...prices, initial_charge: pick(1, 0.8) },
    solar: { cost_per_kw: pick(150, 250, 400) },
    feeder: { ...paper.feeder, buses },
  };
}

/**
 * Five generators, three batteries and four solar arrays on buses drawn at random, and two outages.
 * @param {Scenario} scenario
 * @param {(below: number) => number} roll
 * @returns {import("./rows.js").Job}
 */
function restoration(scenario, roll) {
  /** @type {(items: { id: string }[], count: number) => string[]} */
  const draw = ([...items], count) => Array.from({ length: count }, () => items.splice(roll(items.length), 1)[0].id);
  /** @type {(count: number, mostKw: number) => { bus: string, kw: number }[]} */
  const units = (count, mostKw) =>
    draw(scenario.feeder.buses.slice(1), count).map((bus) => ({ bus, kw: 100 + roll(mostKw - 99) }));
  const batteries = units(3, 500).map((unit) => ({ ...unit, kwh: unit.kw * (1 + roll(8)) }));
  const outages = draw(scenario.feeder.lines, 2);
  const restore = { generators: units(5, 700), batteries, solar: units(4, 400), outages };
  return { scenario, limitS: 10, restore };
}

/**
 * @param {Scenario} paper
 * @param {(seed: number) => (below: number) => number} dice
 * @returns {import("./rows.js").Row[]}
 */
export function storageRows(paper, dice) {
  /** @type {(outages: number, periods: number, gap?: number) => import("./rows.js").Job[]} */
  const plans = (outages, periods, gap) => {
    const roll = dice(13_000_027);
    const event = { outages, periods, hours: 24 / periods };
    return Array.from({ length: 9 }, () => ({ scenario: study(paper, roll, event), limitS: 60, gap }));
  };
  const roll = dice(72_000_007);
  const threeDays = { outages: 2, periods: 72, hours: 1 };
  const restorations = Array.from({ length: 50 }, () => restoration(study(paper, roll, threeDays), roll));
  return [
    { name: "storage/k2, 6 periods", goal: "proven in 10 s", jobs: plans(2, 6), apart: true },
    { name: "storage/k4, 6 periods", goal: "1 % in 60 s", jobs: plans(4, 6, 0.01), apart: true },
    { name: "storage/k2, 24 periods", goal: "1 % in 60 s", jobs: plans(2, 24, 0.01), apart: true },
    { name: "storage/restore, 72 periods", goal: "1 s", jobs: restorations },
  ];
}
