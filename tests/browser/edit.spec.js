// The editor's flows. Each is checked against the scenario file that the page then saves.

import { branching, clickBus, clickLine, diagram, locate } from "./diagram.js";
import { field, inspector, open, parts, problems, saved, type } from "./editor.js";
import { button, data, expect, expectAccessible, openScenario, test } from "./harness.js";

test("the inspector changes a bus and a line, a step of undo each", async ({ page }) => {
  await open(page, "Diagram");
  await clickBus(page, "18");
  await type(page, "Load (kW)", "12,5");
  await type(page, "Existing generator (kW)", "40");
  await type(page, "Name", "Clinic");
  await expect(inspector(page).getByRole("heading")).toHaveText("Bus Clinic");
  await expect(field(page, "Name")).toBeFocused();
  await expect(page.getByRole("list", { name: "Legend" })).toContainText("Existing generator");

  await clickLine(page, "1-2");
  await type(page, "Hardening cost ($)", "25 000");
  await field(page, "Switchable").uncheck();
  await button(page, "Undo").click();
  await expect(field(page, "Switchable")).toBeChecked();

  const { buses, lines } = (await saved(page)).feeder;
  expect(buses[17]).toMatchObject({ id: "Clinic", p_kw: 12.5, existing_kw: 40 });
  expect(lines[16].to).toBe("Clinic");
  expect(lines[0].hardening_cost).toBe(25000);
});

test("text typed into one bus stays with it when the next is clicked", async ({ page }) => {
  await open(page, "Diagram");
  await clickBus(page, "5");
  const next = await locate(page, "Bus", "6");
  await field(page, "Load (kW)").fill("77");
  await page.mouse.click(next.x, next.y);
  await expect(inspector(page).getByRole("heading")).toHaveText("Bus 6");
  expect((await saved(page)).feeder.buses.slice(4, 6).map((bus) => bus.p_kw)).toEqual([77, 60]);
});

test("a bad entry is explained beside its field", async ({ page }) => {
  await open(page, "Generators");
  await type(page, "Smallest size (kW)", "lots");
  await expect(field(page, "Smallest size (kW)")).toHaveAccessibleDescription(/"lots" is not a number/);
  await expect(button(page, "Undo")).toBeDisabled();
  await page.keyboard.press("Escape");
  await expect(field(page, "Smallest size (kW)")).toHaveValue("100");

  await type(page, "Discount rate (%)", "150");
  await expect(field(page, "Discount rate (%)")).toHaveAccessibleDescription(/from 0 to 100%, not 150%/);
  await expectAccessible(page);
  await open(page, "Buses");
  await type(page, "Name of bus 3", "4");
  await expect(field(page, "Name of bus 3")).toHaveAccessibleDescription("That name is taken.");

  await button(problems(page), "Show").click();
  await expect(field(page, "Discount rate (%)")).toBeFocused();
  await type(page, "Discount rate (%)", "7");
  await expect(problems(page)).toHaveText("");
  expect((await saved(page)).generators).toMatchObject({ discount_rate: 0.07, min_kw: 100 });
});

test("buses, lines and candidate ties are drawn and removed on the diagram", async ({ page }) => {
  await open(page, "Diagram");
  await button(page, "Add bus").click();
  await clickBus(page, "22");
  await expect(inspector(page).getByRole("heading")).toHaveText("Bus 34");
  await button(page, "Add candidate tie").click();
  await clickBus(page, "34");
  await clickBus(page, "17");
  await type(page, "Build cost ($)", "9000");
  expect((await saved(page)).feeder.lines.slice(-2)).toMatchObject([
    { from: "22", to: "34" },
    { from: "34", to: "17", normally_open: true, build_cost: 9000 },
  ]);

  await button(page, "Add line").click();
  await clickBus(page, "4");
  await clickBus(page, "24");
  await expect(problems(page)).toContainText("closes a loop");
  await page.keyboard.press("Delete");
  await expect(problems(page)).toHaveText("");

  await page.keyboard.press("Escape");
  await clickBus(page, "34");
  await button(page, "Remove bus").click();
  const { buses, lines } = (await saved(page)).feeder;
  expect([buses.length, lines.length]).toEqual([33, 37]);
});

test("a tie is drawn and a bus moved by keyboard alone", async ({ page }) => {
  await open(page, "Diagram");
  await button(page, "Add tie").press("Enter");
  await diagram(page).focus();
  for (const key of ["PageDown", "Enter", "PageDown", "PageDown", "Enter"]) await page.keyboard.press(key);
  await page.keyboard.press("Alt+ArrowDown");
  const { buses, lines } = (await saved(page)).feeder;
  expect(lines.at(-1)).toMatchObject({ from: "1", to: "3", normally_open: true });
  expect(buses[2].y).toBe(buses[1].y - 0.5);
});

test("a dragged bus moves alone, and the drag is one step of undo", async ({ page }) => {
  await open(page, "Diagram");
  const offset = async (id) => {
    const { left, top } = await locate(page, "Bus", id);
    return [left, top];
  };
  const [moved, other, from] = [await offset("33"), await offset("9"), await locate(page, "Bus", "33")];
  await page.mouse.move(from.x, from.y);
  await page.mouse.down();
  await page.mouse.move(from.x + 100, from.y - 70, { steps: 4 });
  await page.mouse.up();
  expect((await offset("33"))[0]).toBeGreaterThan(moved[0] + 70);
  expect(await offset("9")).toEqual(other);
  expect((await saved(page)).feeder.buses.every((bus) => "x" in bus && "y" in bus)).toBe(true);

  await button(page, "Undo").click();
  expect(await offset("33")).toEqual(moved);
  await button(page, "Redo").click();
  await button(page, "Lay out automatically").click();
  expect((await saved(page)).feeder.buses.some((bus) => "x" in bus)).toBe(false);
});

test("a thousand buses are filtered, sorted and changed together", async ({ page }) => {
  await openScenario(page, branching(await data("reference/small-1/scenario.json"), 1000));
  await open(page, "Buses");
  await expect(page.getByText("1–40 of 1,000 buses")).toBeVisible();
  await button(page, "Load (kW)").click();
  await expect(page.locator("[name$='.p_kw']").first()).toHaveValue("7");

  await field(page, "Filter buses by name").fill("8, 901-1000");
  await field(page, "Select all matching buses").check();
  await button(page, "Mark critical").click();
  await field(page, "Field to set").selectOption({ label: "Generator site" });
  await button(page, "Set to no").click();
  const { buses } = (await saved(page)).feeder;
  expect(buses.filter((bus) => bus.critical_share === 1 && bus.candidate === false)).toHaveLength(101);
  expect(buses.filter((bus) => bus.critical_share)).toHaveLength(101);

  await button(page, "Clear").click();
  await expect(button(page, "Mark critical")).toBeDisabled();

  await open(page, "Lines");
  await field(page, "Select all matching lines").check();
  await field(page, "Field to set").selectOption({ label: "Hardening cost ($)" });
  await type(page, "Value for the selected rows", "5000");
  expect((await saved(page)).feeder.lines.every((line) => line.hardening_cost === 5000)).toBe(true);

  await open(page, "Diagram");
  await clickBus(page, "987");
  await expect(field(page, "Critical (%)")).toHaveValue("100");
});

test("rows are added and removed in the tables", async ({ page }) => {
  await open(page, "Buses");
  await button(page, "Add bus").click();
  await expect(field(page, "Name of bus 34")).toBeFocused();
  await field(page, "Select bus 22").check();
  await button(page, "Remove").click();
  await expect(field(page, "Select bus 23")).not.toBeChecked();
  await open(page, "Lines");
  await button(page, "Add line").click();
  await type(page, "From of line 1-34", "25");
  const { buses, lines } = (await saved(page)).feeder;
  expect(buses.map((bus) => bus.id)).not.toContain("22");
  expect(lines.at(-1)).toMatchObject({ from: "25", to: "34", normally_open: true });
});

test("the load profile and the demand-response steps follow in their charts", async ({ page }) => {
  await open(page, "Event");
  await button(page, "Add period").click();
  await type(page, "Load (%) of period 4", "20");
  await button(page, "Remove period 1").click();
  await page.getByText("Show as a table").click();
  await expect(page.getByRole("row", { name: "8 h 743 kW" })).toBeVisible();

  await open(page, "Load prices");
  await type(page, "Price ($/kWh) of step 1", "0,2");
  await button(page, "Remove step 4").click();
  await page.getByTestId("chart").press("ArrowRight");
  await expect(page.locator(".chart .tip")).toContainText("Price: $0.20");

  const { event, demand_response } = await saved(page);
  expect(event.periods.map((period) => period.load_factor)).toEqual([0.85, 0.7, 0.2]);
  expect(demand_response.blocks.map((block) => block.price_per_kwh)).toEqual([0.2, 1, 1.5]);
});

test("markup in a name stays text", async ({ page }) => {
  await open(page, "Diagram");
  await clickBus(page, "8");
  await type(page, "Name", "<img src=x>");
  await type(page, "Load (kW)", "-1");
  await clickBus(page, "<img src=x>");
  await page.getByText("Show as a table").click();
  await expect(page.getByRole("rowheader", { name: "Bus <img src=x>" })).toBeVisible();
  await expect(problems(page)).toContainText("Load of bus <img src=x>");
  await expect(page.locator("img[src=x]")).toHaveCount(0);
});

for (const colorScheme of ["light", "dark"]) {
  test.describe(`in the ${colorScheme} theme`, () => {
    test.use({ colorScheme });
    test("every part of the editor passes axe", async ({ page }) => {
      await open(page, "Diagram");
      await clickLine(page, "9-15");
      for (const part of await parts(page).getByRole("button").all()) {
        await part.click();
        await expectAccessible(page);
      }
    });
  });
}
