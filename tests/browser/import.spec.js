// The import dialog and the AC check, on the made-up feeder in tests/data/import.

import { readFile } from "node:fs/promises";
import { fileURLToPath } from "node:url";

import {
  acSwitch,
  button,
  data,
  downloaded,
  expect,
  expectAccessible,
  fromMenu,
  openScenario,
  plan,
  studyName,
  test,
} from "./harness.js";

const path = (name) => fileURLToPath(new URL(`../data/import/${name}`, import.meta.url));
const dialog = (page) => page.getByRole("dialog", { name: "Import a feeder" });
const openDialog = (page) => fromMenu(page, "File", "Import a feeder…");
const pick = (page, files) => page.getByTestId("import-files").setInputFiles(files);
const figure = (page, name) => dialog(page).locator(`dt:text-is("${name}") + dd`);
const saved = async (page) =>
  JSON.parse((await downloaded(page, () => fromMenu(page, "File", "Save scenario file"))).bytes.toString());

/** A made-up feeder with a switch, and a secondary behind a service transformer. */
const SWITCHED = {
  name: "switched.dss",
  mimeType: "text/plain",
  buffer: Buffer.from(`New Circuit.switched basekv=11 bus1=source
    New Line.head bus1=source bus2=mill r1=0.3 x1=0.2 length=1
    New Line.switch bus1=mill bus2=bridge switch=yes
    New Line.tail bus1=bridge bus2=hill r1=0.5 x1=0.4 length=1
    New Transformer.service buses=[hill street] kvs=[11 0.4] kvas=[200 200] xhl=2
    New Line.drop bus1=street bus2=clinic r1=0.005 x1=0.002 length=1
    New Load.mill bus1=mill kv=11 kw=300 kvar=100
    New Load.clinic bus1=clinic kv=0.4 kw=60 kvar=20
    New Capacitor.bank bus1=mill kv=11 kvar=150`),
};

async function expectHarbour(page, { buses = 5, ties = 1 } = {}) {
  await expect(figure(page, "Buses")).toHaveText(`${buses}`);
  await expect(figure(page, "Ties")).toHaveText(`${ties}`);
  await expect(figure(page, "Reactive load")).toHaveText("470 kvar");
}

async function accept(page) {
  await button(page, "Open this feeder").click();
  await button(page, "Done").click();
}

/** Drops files or folders on the page as the desktop does. */
async function drop(page, files) {
  const session = await page.context().newCDPSession(page);
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await session.send("Input.dispatchDragEvent", { type, x: 300, y: 300, data: { items: [], files, dragOperationsMask: 1 } });
  }
}

test("a dropped case shows its summary first, then leads to critical loads and a plan", async ({ page }) => {
  const before = await studyName(page).textContent();
  await drop(page, [path("harbour.m")]);
  await expectHarbour(page);
  await expect(dialog(page)).toContainText("150 kW at 5");
  await expectAccessible(page);
  await page.keyboard.press("Escape");
  await expect(studyName(page)).toHaveText(before);

  await drop(page, [path("harbour.m")]);
  await button(page, "Open this feeder").click();
  await dialog(page).getByRole("checkbox", { name: /^3/ }).check();
  await expect(dialog(page)).toContainText("1,250 kW is critical");
  await expect(dialog(page)).toContainText(/A plan may buy 5 generators of .* of this feeder's/);
  await expectAccessible(page);
  await button(page, "Done").click();
  const { feeder, generators, demand_response } = await saved(page);
  expect([feeder.buses[2].critical_share, generators.max_kw, demand_response.enabled]).toEqual([1, 1500, false]);
  await expect(acSwitch(page)).toBeChecked();
  expect(await plan(page)).toBeGreaterThan(0);
  await expect(page.getByRole("region", { name: "Answer" })).toContainText("Holds under AC");
});

test("the summary gives zones and the prices' sources, and a changed choice reads the files again", async ({ page }) => {
  await openDialog(page);
  await pick(page, SWITCHED);
  await expect(figure(page, "Capacitors")).toHaveText("1");
  await expect(figure(page, "Switch zones")).toHaveText("3");
  await expect(dialog(page)).toContainText("REopt");
  await expectAccessible(page);
  const isolation = page.getByLabel("whole switch zone");
  await isolation.focus();
  await isolation.selectOption("line");
  await expect(figure(page, "Switch zones")).toHaveCount(0);
  await expect(isolation).toBeFocused();
  await accept(page);
  expect((await saved(page)).event.isolation ?? "line").toBe("line");
});

test("a pasted list marks critical loads, by lumped names too, and says which it cannot find", async ({ page }) => {
  await openDialog(page);
  await pick(page, SWITCHED);
  await button(page, "Open this feeder").click();
  await page.getByLabel("Names of critical buses").fill("CLINIC.1.2\nbridge; <i>x1");
  for (const finding of ["Found 1 bus with 60 kW", "clinic is lumped into", "No load to lose: bridge", "Not found: <i>x1"]) {
    await expect(dialog(page)).toContainText(finding);
  }
  await expectAccessible(page);
  await button(page, "Done").click();
  const critical = (await saved(page)).feeder.buses.filter((bus) => bus.critical_share);
  expect(critical).toMatchObject([{ p_kw: 60, critical_share: 1, lumped: ["clinic"] }]);
});

test("every format gives the same feeder", async ({ page }) => {
  for (const names of [["harbour.json"], ["harbour.xlsx"], ["buses.csv", "lines.csv"]]) {
    await drop(page, names.map(path));
    await expect(dialog(page).getByRole("status")).toContainText(`Read ${names[0]}`);
    // The pandapower file has two switches at lines' ends, which bring a bus each, and a parallel circuit as a tie.
    await expectHarbour(page, names[0] === "harbour.json" ? { buses: 7, ties: 2 } : {});
  }
  await drop(page, [path("opendss")]);
  await expect(dialog(page).getByRole("status")).toContainText("Read 3 files as OpenDSS");
  await expectHarbour(page);
});

test("a picked folder and a zip are read", async ({ page }) => {
  await openDialog(page);
  await expectAccessible(page);
  await page.getByTestId("import-folder").setInputFiles(path("opendss"));
  await expectHarbour(page);
  await button(page, "Back").click();
  await pick(page, path("opendss.zip"));
  await expectHarbour(page);
});

test("a missing file is named and can be added, and the master can be chosen", async ({ page }) => {
  await openDialog(page);
  await pick(page, path("opendss/Master.dss"));
  await expect(dialog(page).getByRole("alert")).toContainText("LINECODES.dss: this file is missing");
  await expect(button(page, "Open this feeder")).toBeDisabled();
  await pick(page, path("opendss/Codes/LineCodes.dss"));
  await expectHarbour(page);

  const winter = (await readFile(path("opendss/Master.dss"), "utf8")).replace("kw=80.5", "kw=250");
  await pick(page, { name: "Winter.dss", mimeType: "text/plain", buffer: Buffer.from(winter) });
  await page.getByLabel("Which is the master file?").selectOption("Winter.dss");
  await expect(figure(page, "Total load")).toHaveText("2,000 kW");
});

test("a paste with ambiguous columns is asked about", async ({ page }) => {
  await openDialog(page);
  await page.getByLabel("Or paste tables").fill("From\tTo\tR\tX\tP\tQ\nA\t<img src=x>\t0,5\t0,25\t1,5\t0,5");
  await button(page, "Read the paste").click();
  await page.getByLabel('column "P"').selectOption("MW");
  await expect(button(page, "Open this feeder")).toBeDisabled();
  await expectAccessible(page);
  await page.getByLabel('column "R"').selectOption("ohm");
  await expect(figure(page, "Total load")).toHaveText("1,500 kW");
  await expect(dialog(page)).toContainText("12.66 kV is assumed");
  await page.getByLabel("line-to-line voltage").fill("6,6");
  await page.keyboard.press("Enter");
  await expect(dialog(page)).not.toContainText("is assumed");
  await accept(page);
  const { feeder } = await saved(page);
  expect([feeder.base_kv, feeder.buses[1].id, feeder.lines[0].x_ohm]).toEqual([6.6, "<img src=x>", 0.25]);
});

test("a table without headings shows its rows, and its columns can be named", async ({ page }) => {
  await openDialog(page);
  await page.getByLabel("Or paste tables").fill("1 2 0.35 0.2 200 100\n2 3 1.21 0.605 90 40\n2 4 0.5 0.4 80 20");
  await button(page, "Read the paste").click();
  await expect(page.getByRole("group", { name: "Rows of the file" })).toContainText("1.21 0.605");
  await expectAccessible(page);
  const columns = page.getByLabel("which column is which");
  await columns.selectOption("other");
  await expect(columns).toHaveValue("from,to,r_ohm,x_ohm,p_kw,q_kvar");
  await expect(columns).toBeFocused();
  await columns.fill("from,to,r_ohm,x_ohm,q_kvar,p_kw");
  await columns.press("Enter");
  await expect(figure(page, "Total load")).toHaveText("160 kW");
});

test("a bad file is refused by line and leaves the study as it was", async ({ page }) => {
  const before = await saved(page);
  const text = `${await readFile(path("harbour.m"), "utf8")}mpc = scale_load(2, mpc);\n`;
  await openDialog(page);
  await pick(page, { name: "scaled.m", mimeType: "text/plain", buffer: Buffer.from(text) });
  await expect(dialog(page).getByRole("alert")).toContainText("scaled.m, line 28");
  await page.keyboard.press("Escape");
  expect(await saved(page)).toEqual(before);
});

for (const format of ["Excel", "CSV"]) {
  test(`the template and an export as ${format} read back`, async ({ page }) => {
    const roundTrip = async (group) => {
      await openDialog(page);
      const link = button(dialog(page).getByRole("group", { name: group }), format);
      const { name, bytes } = await downloaded(page, () => link.click());
      await pick(page, { name, mimeType: "application/octet-stream", buffer: bytes });
      await accept(page);
      return (await saved(page)).feeder;
    };
    const { feeder } = await saved(page);
    expect(await roundTrip("This feeder")).toEqual(feeder);
    const { buses, lines } = await roundTrip("Template");
    expect([buses[2].existing_kw, lines[0].hardening_cost, lines[5].build_cost]).toEqual([100, 40_000, 60_000]);
  });
}

test("an edited spreadsheet can keep the study's terms, and a dropped scenario keeps its own", async ({ page }) => {
  const before = await saved(page);
  await drop(page, [path("harbour.xlsx")]);
  await page.getByLabel("Keep the open study's").check();
  await accept(page);
  const after = await saved(page);
  expect([after.event, after.feeder.buses.length]).toEqual([before.event, 5]);

  await drop(page, [path("../reference/small-1/scenario.json")]);
  await button(page, "Open this feeder").click();
  await expect(dialog(page)).toBeHidden();
  expect((await saved(page)).generators).toEqual((await data("reference/small-1/scenario.json")).generators);
  await expect(acSwitch(page)).not.toBeChecked();
});

test("the AC check shows true losses and voltages, and says where a limit is exceeded", async ({ page }) => {
  const scenario = await data("reference/ieee33-case1-k2/scenario.json");
  scenario.event.max_outages = 0;
  scenario.voltage = { min_pu: 0.915, max_pu: 1.1, substation_pu: 1 };
  await openScenario(page, scenario);
  await plan(page);
  await button(page, "AC check").click();
  await expect(page.getByTestId("ac-verdict")).toContainText("exceeds 1 limit");
  await expect(page.getByText(/bus 18 falls to 0\.9131 p\.u\..*Raise the voltage of substation 1/)).toBeVisible();
  await expect(page.getByRole("table", { name: "Losses and lowest voltage" })).toContainText("202.68");
  await expectAccessible(page);
});
