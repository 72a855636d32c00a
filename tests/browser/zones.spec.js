// Switch zones, regulators, capacitors and lumped buses, from the editor to the printed report.

import { branching, clickBus, clickLine, locate } from "./diagram.js";
import {
  button, chooseMethod, data, dollarsIn, downloaded, expect, expectAccessible, expectCost, fromMenu, openExample,
  openScenario, plan, showView, test,
} from "./harness.js";

const legend = (page) => page.locator(".diagram").getByRole("list", { name: "Legend" });
const table = (page, name) => page.getByRole("table", { name, exact: true });
const tip = (page) => page.locator(".diagram .tip");
const field = (page, label) => page.locator(".editor").getByLabel(label, { exact: true });
const saved = async (page) => JSON.parse((await downloaded(page, () => fromMenu(page, "File", "Save scenario file"))).bytes);
const openValley = (page) => openExample(page, "Valley with switch zones");

async function type(page, label, text) {
  await field(page, label).fill(text);
  await field(page, label).press("Enter");
}

test("the example plans, and its tables, image and report show its zones and equipment", async ({ page }) => {
  await openValley(page);
  await expect(page.getByText("breaks its limits")).toHaveCount(0);
  await plan(page);
  await expect(page.getByText("Proven optimal")).toBeVisible();
  const keys = ["Switch or fuse", "Regulator or tap", "Capacitor", "Failed zone", "Opened to isolate", "New generator"];
  for (const key of keys) await expect(legend(page)).toContainText(key);
  await expect(table(page, "Areas")).toContainText("Failed zone 1");
  await expect(table(page, "Regulators and taps")).toContainText("6-7−0.1 to +0.1 p.u.");
  await expectAccessible(page);
  const svg = (await downloaded(page, () => fromMenu(page, "Export", "Diagram as SVG"))).bytes.toString();
  for (const key of [...keys, "Failed zone 1"]) expect(svg).toContain(key);

  await page.evaluate(() => (window.print = () => {}));
  await fromMenu(page, "Export", "Print report…");
  const stated = ["IsolationIts whole switch zone", "6-7 (−0.1 to +0.1 p.u.)", "9 (300 kvar)", "Isolated by opening"];
  for (const text of [...stated, "Capacitors at peak load"]) await expect(page.locator(".report")).toContainText(text);
});

test("the player sees what a line takes with it, and pays for the whole zone", async ({ page }) => {
  await openValley(page);
  await showView(page, "Play the attacker");
  await expect(table(page, "Regulators and taps")).toContainText(/p\.u\.\+0\.\d+ p\.u\./);
  await expect(table(page, "Capacitors")).toContainText(/300 kvar\d+ kvar/);
  const { x, y } = await locate(page, "Line", "Hospital-15");
  await page.mouse.move(x, y);
  await expect(tip(page)).toContainText("A fault here takes out its zone: 3 buses, 460 kW (320 kW critical)");
  await page.mouse.click(x, y);
  await expect(page.getByRole("region", { name: "Score" })).toContainText("Failed zone 1: 3 buses, 460 kW");
  await expect(table(page, "Areas")).toContainText("Failed zone 114, Hospital, 15");
  // 9.6 hours at peak, of 320 kW at $7.50 and 140 kW at $1.50.
  expectCost(await dollarsIn(page.getByTestId("attack-cost")), 9.6 * (320 * 7.5 + 140 * 1.5));
  await button(page, "Switching").click();
  await expect(table(page, "Failed zones").getByRole("cell").last()).toHaveText("5-14");

  await clickLine(page, "8-9");
  await button(page, "By period").click();
  await expect(table(page, "Capacitors")).toContainText("out of service");
  await expectAccessible(page);
});

test("Compare, a sweep and the game's optimum solve with zones, whichever method is chosen", async ({ page }) => {
  await openValley(page);
  const total = await plan(page);
  await showView(page, "Compare");
  await button(page, "Compare cases").click();
  await expect(page.getByTestId("case-total")).toHaveCount(3);
  expectCost(await dollarsIn(page.getByTestId("case-total").nth(1)), total);
  await showView(page, "Trade-offs");
  await button(page, "Sweep").click();
  await expect(page.getByRole("table").filter({ hasText: `$${total.toLocaleString("en")}` }).first()).toBeVisible();

  await showView(page, "Overview");
  await chooseMethod(page, "The paper's nested C&CG");
  await page.getByRole("spinbutton", { name: "Line outages" }).fill("1");
  await showView(page, "Play the attacker");
  await button(page, "Defend").click();
  await button(page, "Compare with the optimum").click();
  await expect(button(page, "Take its purchases")).toBeVisible();
});

test("a failed zone of hundreds of buses is one row, and so are the laterals behind it", async ({ page }) => {
  const scenario = branching(await data("reference/small-1/scenario.json"), 300);
  for (const line of scenario.feeder.lines) line.switchable = line.from === "1";
  for (let bus = 10; bus < 50; bus++) {
    scenario.feeder.buses.push({ id: `T${bus}`, p_kw: 1 });
    scenario.feeder.lines.push({ id: `fuse ${bus}`, from: `${bus}`, to: `T${bus}`, r_ohm: 0, x_ohm: 0 });
  }
  await openScenario(page, { ...scenario, event: { ...scenario.event, max_outages: 1, isolation: "zone" } });
  await showView(page, "Play the attacker");
  await page.getByLabel("Line to fail").fill("2-3");
  await button(page, "Fail").click();
  await expect(table(page, "Areas").getByRole("rowheader")).toHaveText(["Substation-fed", "Failed zone 1", "40 dark areas"]);
});

test("the editor sets isolation, regulators and capacitors, and leads to a bad value", async ({ page }) => {
  await showView(page, "Edit");
  await clickBus(page, "18");
  await type(page, "Capacitor (kvar)", "150");
  await expect(legend(page)).toContainText("Capacitor");
  await button(page, "Lines").click();
  await page.getByLabel("Filter lines by name").fill("2-3, 3-4");
  await page.getByLabel("Select all matching lines").check();
  await page.getByLabel("Field to set").selectOption({ label: "Highest boost (p.u.)" });
  await page.getByLabel("Value for the selected rows").fill("0,05");
  await button(page, "Set").click();
  await type(page, "Lowest boost (p.u.) of line 3-4", "10");
  await button(page, "Event").click();
  await field(page, "Isolation").selectOption("Its whole switch zone");
  await button(page, "Undo").click();
  await expect(field(page, "Isolation")).toHaveValue("line");
  await button(page, "Redo").click();
  await expectAccessible(page);

  await expect(page.locator(".problems")).toContainText("Lowest boost of line 3-4: Must be from -0.5 to 0, not 10.");
  await button(page, "Show").click();
  await expect(field(page, "Lowest boost (p.u.)")).toBeFocused();
  await type(page, "Lowest boost (p.u.)", "-0.05");
  const { event, feeder } = await saved(page);
  expect([event.isolation, feeder.buses[17].capacitor_kvar]).toEqual(["zone", 150]);
  expect(feeder.lines.slice(1, 3)).toMatchObject([{ boost_max_pu: 0.05 }, { boost_min_pu: -0.05, boost_max_pu: 0.05 }]);
});

test("the paper's method says that it declines zones before it is run", async ({ page }) => {
  await openValley(page);
  await chooseMethod(page, "The paper's nested C&CG");
  await expect(page.getByRole("alert")).toContainText("The paper's method does not cover switch zones");
  await expect(button(page, "Plan")).toBeDisabled();
  await button(page, "Use the fast method").click();
  expect(await plan(page)).toBeGreaterThan(0);
});

test("a lumped name finds its bus on the diagram and in the table, as text", async ({ page }) => {
  const markup = '<b>"id":</b>';
  await openScenario(page, await data("frozen/scenario-1-zones.json"));
  await showView(page, "Edit");
  await page.getByRole("searchbox", { name: "Find a bus or line" }).fill("<B>");
  await expect(tip(page)).toContainText(`Bus Mühle ${markup} is lumped into this bus`);
  await page.keyboard.press("Enter");
  await expect(page.getByRole("region", { name: "Inspector" })).toContainText(`Lumped into this bus: SX1, ${markup}.`);
  await button(page, "Buses").click();
  await page.getByLabel("Filter buses by name").fill("sx1");
  await expect(page.getByText("SX1 is lumped into bus Mühle.")).toBeVisible();
  await expect(page.locator(".grid tbody tr")).toHaveCount(1);
});
