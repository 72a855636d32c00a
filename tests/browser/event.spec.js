// Batteries, solar and fuel in the editor, the event builder, and sweeps of the event.

import { field, open, problems, saved, type } from "./editor.js";
import {
  button, data, expect, expectAccessible, frozen, openExample, openScenario, plan, report, savedFile, showView,
  studyName, test,
} from "./harness.js";

const rows = (page, name) => page.getByRole("table", { name, exact: true }).locator("tbody tr");
const choose = (page, name, label) => page.getByLabel(name, { exact: true }).selectOption({ label });

test("batteries and solar are offered with a click each, and a warning leads to the missing sun", async ({ page }) => {
  await open(page, "Generators");
  await type(page, "Fuel (h)", "24 hours");
  await expect(page.locator(".sourced")).toContainText(/\$650\/kW in REopt.jl 0.57.*US dollars/);
  await button(page, "Use this price").click();
  await open(page, "Batteries and solar");
  await button(page, "Offer batteries").click();
  await button(page, "Offer solar at every load").click();
  await expect(problems(page)).toHaveText("");
  await expectAccessible(page);
  expect(await saved(page)).toMatchObject({
    generators: { fuel_hours: 24, cost_per_kw: 650 },
    batteries: { max_count: 3, cost_per_kw: 968, cost_per_kwh: 253, fixed_cost: 222115 },
    solar: { cost_per_kw: 1920 },
  });

  await showView(page, "Overview");
  await expect(page.locator(".cautions")).toContainText("Sun is 0 in every period");
  await button(page, "Go to the editor").click();
  await expect(field(page, "Sun (%) of period 1")).toBeFocused();
  await type(page, "Sun (%) of period 1", "60");
  await expect(page.locator(".cautions")).toHaveCount(0);
  await button(page, "Move period 1 later").click();
  await expect(button(page, "Move period 2 later")).toBeFocused();
  expect((await saved(page)).event.periods[1]).toEqual({ hours: 4, load_factor: 1, solar_factor: 0.6 });
});

test("the bus table shows batteries and solar once there are any", async ({ page }) => {
  await open(page, "Buses");
  await expect(field(page, "Existing battery (kW) of bus 2")).toHaveCount(0);
  await field(page, "Select bus 3").check();
  await choose(page, "Field to set", "Existing battery (kW)");
  await type(page, "Value for the selected rows", "50");
  await expect(field(page, "Existing battery (kW) of bus 3")).toHaveValue("50");
  await expect(page.locator(".cautions")).toContainText("Battery energy of bus 3 is 0");
  await type(page, "Battery energy (kWh) of bus 3", "200");
  await type(page, "Room for solar (kW) of bus 3", "80");
  await expect(problems(page)).toContainText('Solar cost is needed, since bus "3" has room for solar.');
  await choose(page, "Kind of buses", "With an existing battery");
  await expect(page.getByText("1–1 of 1 bus")).toBeVisible();
  await button(problems(page), "Show").click();
  await expect(field(page, "Solar cost ($/kW)")).toBeFocused();
});

test("the builder makes the periods, and its settings outlast a reload", async ({ page }) => {
  await open(page, "Event");
  await expect(page.getByText("These daily shapes are assumed")).toBeVisible();
  await choose(page, "In steps of", "1 h");
  await field(page, "Length (h)").fill("169");
  await expect(button(page, "Build the periods")).toBeDisabled();
  await field(page, "Length (h)").fill("14");
  await choose(page, "In steps of", "6 h");
  await choose(page, "Starting at", "06:00");
  await choose(page, "Daily load", "Flat, at the peak");
  await choose(page, "Daily sun", "Clear spring day");
  await button(page, "Build the periods").click();
  const { periods } = (await saved(page)).event;
  expect(periods.map((period) => [period.hours, period.load_factor])).toEqual([[6, 1], [6, 1], [2, 1]]);
  expect(periods.map((period) => (period.solar_factor ?? 0).toFixed(2))).toEqual(["0.48", "0.48", "0.00"]);

  await page.reload();
  await open(page, "Event");
  await expect(field(page, "Length (h)")).toHaveValue("14");
  await expect(field(page, "Starting at").locator(":checked")).toHaveText("06:00");
  await showView(page, "Overview");
  await plan(page);
  await button(page, "By period").click();
  await expect(page.getByLabel("Period", { exact: true })).toContainText("Hours 6 to 12 (12:00 to 18:00)");
  await expect((await report(page)).locator(".terms")).toContainText(/Starting hour\s*06:00.*assumed, not measured/s);
});

test("a sweep of the length charts critical load served, and stays fresh when a point is opened", async ({ page }) => {
  await openExample(page, "Village (teaching)");
  await showView(page, "Trade-offs");
  await choose(page, "Vary", "Event length");
  await expect(page.getByText("cut short, or repeated in order")).toBeVisible();
  await page.getByLabel("Values").fill("9000");
  await button(page, "Sweep").click();
  await expect(page.getByText("These values cannot be swept: at 9000 h")).toBeVisible();
  await page.getByLabel("Values").fill("1; 30");
  await button(page, "Sweep").click();
  await expect(rows(page, "Critical energy served")).toHaveText([/^1 h.*%.*%$/, /^30 h.*%.*%$/]);
  await expect(button(page, "Stop")).toBeDisabled();
  await expectAccessible(page);
  await button(rows(page, "Points of the sweep").first(), "Open").click();
  expect((await savedFile(page)).event.periods.map((period) => period.hours)).toEqual([1]);
  await page.reload();
  await showView(page, "Trade-offs");
  await choose(page, "Vary", "Event length");
  await expect(rows(page, "Points of the sweep")).toHaveCount(2);
  await expect(page.getByText("This result is stale")).toHaveCount(0);
  await open(page, "Event");
  await type(page, "Load (%) of period 1", "33");
  await showView(page, "Trade-offs");
  await choose(page, "Vary", "Event length");
  await expect(page.getByText("This result is stale")).toBeVisible();
});

test("a sweep of the starting hour follows the built day", async ({ page }) => {
  await openScenario(page, await data("frozen/scenario-1-storage.json"));
  await showView(page, "Trade-offs");
  await choose(page, "Vary", "Starting hour");
  await page.getByLabel("Values").fill("06:00; 8 pm");
  await button(page, "Sweep").click();
  await expect(rows(page, "Points of the sweep").getByRole("rowheader")).toHaveText(["06:00", "20:00"]);
});

test("a frozen link and saved study keep batteries, solar and fuel, and their plan can be compared", async ({ page, site }) => {
  const scenario = await data("frozen/scenario-1-storage.json");
  await page.evaluate((text) => (localStorage["holdfast.study.1"] = text), await frozen("study-1-storage.json"));
  await studyName(page).click();
  await button(page.getByRole("dialog"), "Open").click();
  await expect(studyName(page)).toContainText(scenario.name);
  expect(await savedFile(page)).toEqual(scenario);

  await openExample(page, "Village (teaching)");
  await page.goto(`${site.url}#${(await frozen("link-1-storage.txt")).trim()}`);
  await expect(studyName(page)).toContainText(scenario.name);
  expect(await savedFile(page)).toEqual(scenario);
  await button(page, "Defend").click();
  await button(page, "Pin to compare").click();
  await page.keyboard.press("Enter");
  await expect(page.getByText("Pinned “")).toBeVisible();
  await showView(page, "Compare");
  await expect(rows(page, "The plans").filter({ hasText: "New batteries" })).toContainText("60 kW, 240 kWh");
  await expect(rows(page, "The plans").filter({ hasText: "New solar" })).toContainText("75 kW");
});
