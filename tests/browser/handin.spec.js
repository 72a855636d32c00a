// What is handed in: the workbook, the map, the JSON, and the report on paper. The last needs poppler's pdftotext.

import { execFileSync } from "node:child_process";
import { inflateRawSync } from "node:zlib";
import {
  acSwitch,
  button,
  data,
  downloaded,
  expect,
  fromMenu,
  openExample,
  openScenario,
  plan,
  report,
  showView,
  test,
} from "./harness.js";

const MARGIN_PT = (15 * 72) / 25.4;

const exported = (page, item) => downloaded(page, () => fromMenu(page, "Export", item));

const exportedJson = async (page, item = "Results as JSON") => JSON.parse((await exported(page, item)).bytes);

/** Plans, whatever the currency. */
async function solve(page) {
  await button(page, "Plan").click();
  await expect(page.getByTestId("total-cost")).toContainText(/\d/);
  await expect(button(page, "Stop")).toBeDisabled();
}

/** The text of each file in a zip, by its path. */
function unzip(bytes) {
  const [end, files] = [bytes.length - 22, {}];
  for (let at = bytes.readUInt32LE(end + 16); at < end; ) {
    const [name, extra, comment] = [28, 30, 32].map((offset) => bytes.readUInt16LE(at + offset));
    const header = bytes.readUInt32LE(at + 42);
    const start = header + 30 + bytes.readUInt16LE(header + 26) + bytes.readUInt16LE(header + 28);
    files[bytes.toString("utf8", at + 46, at + 46 + name)] = inflateRawSync(bytes.subarray(start)).toString();
    at += 46 + name + extra + comment;
  }
  return files;
}

/** Each sheet's rows by its name, without the empty cells. No cell may be a formula. */
function sheets(bytes) {
  const files = unzip(bytes);
  const all = (text, pattern) => [...text.matchAll(pattern)];
  const strings = all(files["xl/sharedStrings.xml"], /<t[^>]*>([^<]*)</g).map(([, text]) => text);
  const value = ([, isText, stored]) => (isText ? strings[stored] : Number(stored));
  const sheet = ([, name], index) => {
    const xml = files[`xl/worksheets/sheet${index + 1}.xml`];
    expect(xml).not.toMatch(/<f[ >]/);
    return [name, all(xml, /<row .*?<\/row>/g).map(([row]) => all(row, /( t="s")?><v>([^<]*)</g).map(value))];
  };
  return Object.fromEntries(all(files["xl/workbook.xml"], /<sheet name="([^"]*)"/g).map(sheet));
}

const row = (rows, label) => rows.find(([first]) => first === label);

/** The 33-bus feeder with two outages, with each bus changed by `change`. */
async function feeder(change = () => ({})) {
  const scenario = await data("reference/ieee33-case3-k2/scenario.json");
  scenario.feeder.buses.forEach((bus, index) => Object.assign(bus, change(index)));
  return scenario;
}

test("the workbook agrees with the JSON, and keeps names as text", async ({ page }) => {
  const scenario = JSON.parse(JSON.stringify(await feeder()).replaceAll('"24"', '"=1+1"'));
  await openScenario(page, { ...scenario, name: "North", currency: "€" });
  await button(page, "Export").click();
  await expect(button(page, "Excel workbook")).toBeDisabled();
  await page.keyboard.press("Escape");
  await solve(page);
  const [json, { name, bytes }] = [await exportedJson(page), await exported(page, "Excel workbook")];
  const book = sheets(bytes);
  expect(name).toBe("north-plan.xlsx");
  expect(Object.keys(book).join()).toBe("Summary,Purchases,Worst attacks,Switching,Buses,Lines,Assumptions");
  expect(row(book.Summary, "Status")).toEqual(["Status", "Proven optimal"]);
  expect(row(book.Summary, "Total a year")).toEqual(["Total a year", json.total_cost, "€/year"]);
  expect(row(book.Purchases, "Total")[2]).toBeCloseTo(json.capital_cost, 2);
  expect(row(book["Worst attacks"], 1)[2]).toBeCloseTo(json.event_cost, -1);
  expect(row(book["Worst attacks"], 10)).toBeDefined();
  expect(row(book.Buses, "=1+1")).toBeDefined();
  expect(JSON.stringify(book)).not.toContain("$");
});

test("the game and a sweep have workbooks of their own", async ({ page }) => {
  await openExample(page, "Village (teaching)");
  await showView(page, "Play the attacker");
  const restoration = sheets((await exported(page, "Excel workbook")).bytes);
  expect(row(restoration.Summary, "Event cost")[1]).toBe((await exportedJson(page)).event_cost);
  await showView(page, "Trade-offs");
  await button(page, "Sweep").click();
  await expect(page.getByRole("table").first()).toBeVisible();
  await expect(button(page, "Stop")).toBeDisabled();
  const totals = sheets((await exported(page, "Excel workbook")).bytes).Plans.map((cells) => cells[2]);
  expect(totals.slice(1)).toEqual((await exportedJson(page)).points.map((point) => point.report.total_cost));
});

test("the JSON and the CSV hold the explanation", async ({ page }) => {
  await openExample(page, "Village (teaching)");
  await plan(page);
  await expect.poll(async () => (await exportedJson(page)).explanation?.complete).toBe(true);
  expect((await exported(page, "Results as CSV")).bytes.toString()).toContain("why,,,complete,true");
});

test("GeoJSON places what has degrees, and says what has none", async ({ page }) => {
  const place = (index) => (index === 32 ? { x: undefined, y: undefined } : { x: 8 + index / 1024, y: 50 + (index % 3) / 1024 });
  await openScenario(page, await feeder(place));
  await plan(page);
  const [json, map] = [await exportedJson(page), await exportedJson(page, "Map as GeoJSON")];
  await expect(page.getByText("1 of 33 buses and 2 of 37 lines")).toBeVisible();
  const ids = (wanted) => map.features.filter(wanted).map(({ properties }) => properties.id);
  expect(ids(({ properties }) => properties.generator_kw)).toEqual(json.generators.map(({ bus }) => bus));
  expect(ids(({ properties }) => properties.attacked)).toEqual(json.outages);
  expect(ids(({ geometry }) => geometry === null)).toHaveLength(3);
  expect(map.features[37].geometry).toEqual({ type: "Point", coordinates: [8, 50] });
});

test("GeoJSON of a drawing is refused, with the reason", async ({ page }) => {
  await openExample(page, "Village (teaching)");
  await plan(page);
  await fromMenu(page, "Export", "Map as GeoJSON");
  await expect(page.getByText(/GeoJSON needs longitude .* look like a drawing's/)).toBeVisible();
});

/** Every piece of the report is in the PDF whole, and inside the margins, on both sizes of paper. */
async function expectWholeOnPaper(page) {
  const printed = await report(page);
  const packed = (text) => text.normalize("NFKC").replace(/\s/g, "");
  const pieces = await printed.locator("h1, h2, h3, th, td, dt, dd").allTextContents();
  expect(pieces.length).toBeGreaterThan(100);
  for (const format of ["A4", "Letter"]) {
    const input = await page.pdf({ format, path: test.info().outputPath(`${format}.pdf`) });
    const read = (mode) => execFileSync("pdftotext", [mode, "-", "-"], { input, encoding: "utf8" });
    const [text, boxes] = [packed(read("-raw").replace(/^\d+ \/ \d+\s/gm, "")), read("-bbox")];
    expect(pieces.filter((piece) => !text.includes(packed(piece)))).toEqual([]);
    const width = Number(boxes.match(/<page width="([\d.]+)"/)[1]);
    const words = [...boxes.matchAll(/xMin="([\d.-]+)".*?xMax="([\d.-]+)".*?>(.*)</g)];
    const outside = words.filter(([, left, right]) => left < MARGIN_PT - 1 || right > width - MARGIN_PT + 1);
    expect(outside.map((word) => word[3])).toEqual([]);

    // A table may also run over its neighbour, or make the browser shrink every page.
    await page.emulateMedia({ media: "print" });
    await page.setViewportSize({ width: Math.floor(((width - 2 * MARGIN_PT) * 96) / 72), height: 900 });
    const overflowing = await printed
      .locator(".table-scroll, dl, dl > div")
      .evaluateAll((all) => all.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.textContent));
    expect(overflowing).toEqual([]);
    await page.emulateMedia({ media: null });
  }
  return pieces;
}

test("the default example prints whole", async ({ page }) => {
  await plan(page);
  expect(await expectWholeOnPaper(page)).toContain("$30,944");
});

for (const [source, underAc] of [
  ["ieee33-case3-k2", false],
  ["zones-3", true],
]) {
  test(`long names, a long currency and large figures print whole: ${source}`, async ({ page }) => {
    const scenario = await data(`reference/${source}/scenario.json`);
    const long = (id) => `${"WESTERN_SUBSTATION_".repeat(5)}${id}`;
    for (const bus of scenario.feeder.buses) {
      bus.id = long(bus.id);
      for (const key of ["p_kw", "q_kvar", "existing_kw", "capacitor_kvar"]) bus[key] &&= 100 * bus[key];
    }
    for (const line of scenario.feeder.lines) {
      for (const key of ["id", "from", "to"]) line[key] = long(line[key]);
      line.limit_kva &&= 100 * line.limit_kva;
    }
    scenario.feeder.base_kv *= 10;
    scenario.generators.max_kw *= 100;
    await openScenario(page, { ...scenario, name: long("study"), currency: "thousand Papua New Guinean kina" });
    await acSwitch(page).setChecked(underAc);
    await solve(page);
    expect((await expectWholeOnPaper(page)).join()).not.toContain("$");
  });
}
