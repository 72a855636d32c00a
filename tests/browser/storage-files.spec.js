// Solar and batteries on their way in from other tools' files, and out in exports.

import { button, data, downloaded, expect, figure, fromMenu, openScenario, plan, report, savedFile, test } from "./harness.js";

const dialog = (page) => page.getByRole("dialog", { name: "Import a feeder" });

async function read(page, name, text) {
  await fromMenu(page, "File", "Import a feeder…");
  await page.getByTestId("import-files").setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
}

async function accept(page) {
  await button(page, "Open this feeder").click();
  await button(page, "Done").click();
}

/** A small study with sun in its first period, solar and a battery at its last bus, and two hours of fuel. */
async function sunny() {
  const scenario = await data("reference/small-3/scenario.json");
  Object.assign(scenario.feeder.buses.at(-1), { solar_kw: 80, battery_kw: 40, battery_kwh: 120 });
  scenario.event.periods[0].solar_factor = 0.6;
  scenario.generators.fuel_hours = 2;
  return { ...scenario, batteries: { round_trip: 0.85 } };
}

test("an import shows its solar and batteries, and says that there is no sun", async ({ page }) => {
  await read(
    page,
    "roofs.dss",
    `New Circuit.roofs basekv=11 bus1=source
     New Line.head bus1=source bus2=mill r1=0.3 x1=0.2 length=1
     New Load.mill bus1=mill kv=11 kw=300 kvar=100
     New PVSystem.roof bus1=mill kv=11 pmpp=120 kva=130
     New Storage.shed bus1=mill kv=11 kwrated=50 kwhrated=200`,
  );
  await expect(figure(dialog(page), "Solar")).toHaveText("120 kW");
  await expect(figure(dialog(page), "Batteries")).toHaveText("50 kW");
  await expect(dialog(page)).toContainText("The default event has no sun");
  await accept(page);
  expect((await savedFile(page)).feeder.buses[1]).toMatchObject({ p_kw: 300, solar_kw: 120, battery_kwh: 200 });
});

test("a table with room for solar keeps the study's sun and fuel, and gets a price", async ({ page }) => {
  await openScenario(page, await sunny());
  await read(page, "room.csv", "from,to,r_ohm,x_ohm,p_kw,Room for solar (MW)\nS,A,1,1,50,0.2");
  await page.getByLabel("Keep the open study's").check();
  await expect(dialog(page)).toContainText("what is on offer are the open study's");
  await expect(dialog(page)).not.toContainText(/has no sun|These have no source/);
  await accept(page);
  const { feeder, event, generators, batteries, solar } = await savedFile(page);
  const kept = [event.periods[0].solar_factor, generators.fuel_hours, batteries.round_trip];
  expect([...kept, feeder.buses[1].max_new_solar_kw, solar.cost_per_kw]).toEqual([0.6, 2, 0.85, 200, 1920]);
});

test("the summary gives the open study's terms while they are kept", async ({ page }) => {
  await openScenario(page, { ...(await sunny()), solar: { cost_per_kw: 700 } });
  await read(page, "room.csv", "from,to,r_ohm,x_ohm,p_kw,Room for solar (kW),Battery (kW),Battery (kWh)\nS,A,1,1,50,20,5,10");
  await expect(dialog(page)).toContainText("New solar costs $1,920");
  await page.getByLabel("Keep the open study's").check();
  await expect(dialog(page)).toContainText("give back 85%");
  await expect(dialog(page)).not.toContainText("New solar costs");
  await accept(page);
  expect((await savedFile(page)).solar.cost_per_kw).toBe(700);
});

test("the CSV and the printed report have the batteries, the solar and the fuel", async ({ page }) => {
  await openScenario(page, await sunny());
  await plan(page);
  const csv = (await downloaded(page, () => fromMenu(page, "Export", "Results as CSV"))).bytes.toString();
  for (const row of [/^existing_battery,.*,,kwh,120\r$/m, /^period,,1,solar_factor,0.6\r$/m, /^area_supply,/m]) {
    expect(csv).toMatch(row);
  }
  const printed = await report(page);
  for (const [label, value] of [
    ["Fuel", "2 h"],
    ["Round-trip efficiency", "85"],
    ["Load and sun", "sun 60"],
    ["Existing batteries", "40 kW and 120 kWh"],
  ]) {
    await expect(figure(printed.locator(".terms"), label)).toContainText(value);
  }
});
