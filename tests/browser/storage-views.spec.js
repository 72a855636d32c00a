// Batteries, solar and fuel in the answer, its charts, its reasons, the game and the lesson.

import { clickBus } from "./diagram.js";
import {
  button,
  chooseMethod,
  dollarsIn,
  expect,
  expectAccessible,
  figure,
  openExample,
  plan,
  report,
  showView,
  test,
} from "./harness.js";

const openVillage = (page) => openExample(page, "Village with batteries and solar");
const rows = (page, table) => page.getByRole("table", { name: table, exact: true }).locator("tbody tr");

test("a mixed plan is drawn, listed, charted, explained and printed", async ({ page }) => {
  await openVillage(page);
  await plan(page);
  for (const key of ["New generator", "New battery", "New solar", "Existing solar"]) {
    await expect(page.locator(".diagram .legend")).toContainText(key);
  }
  await expect(rows(page, "Purchases").filter({ hasText: "Battery at bus" })).toContainText(/kW, [\d,]+ kWh\s*\$/);

  await button(page, "By period").click();
  const chart = page.locator(".chart", { hasText: "Microgrid 1: supply" });
  await chart.getByText("Show as a table").click();
  await expect(chart.locator("tbody th").first()).toHaveText("0 to 3 h");
  await expect(page.locator(".chart", { hasText: /Microgrid 1: .*fuel left/ })).toBeVisible();
  await expectAccessible(page);

  await button(page, "Why").click();
  const reasons = page.getByRole("list", { name: "What each purchase is for" });
  await expect(reasons).toContainText(/Battery at bus \w+ \([\d,]+ kW, [\d,]+ kWh\)Without it/);
  await expect(reasons).toContainText(/Solar at bus \w+ \([\d,]+ kW\)Without it/);
  await expect(page.getByRole("list", { name: "Which limits bind" })).toContainText("12 hours at full output, binds");

  await expect((await report(page)).locator(".chart > div > svg").first()).toBeAttached();
});

test("the paper's method says beforehand that it declines storage", async ({ page }) => {
  await openVillage(page);
  await chooseMethod(page, "The paper's nested C&CG");
  await expect(page.getByText(/The paper's method does not cover .*fuel/)).toBeVisible();
  await expect(button(page, "Plan")).toBeDisabled();
});

test("the defender places, sizes and takes back batteries and solar within the offer", async ({ page }) => {
  await openVillage(page);
  await showView(page, "Play the attacker");
  await page.getByLabel("Line to fail", { exact: true }).selectOption({ label: "Farm-Hospital" });
  await button(page, "Fail").click();
  await button(page, "Defend").click();
  await button(page, "Solar").click();
  await clickBus(page, "Market");
  await expect(page.getByText("Bus Market has no room for solar.")).toBeVisible();
  await clickBus(page, "Hospital");
  await expect(rows(page, "Solar").filter({ hasText: "Hospital" })).toContainText("stranded");

  await button(page, "Battery").click();
  await clickBus(page, "Hospital");
  await expect(rows(page, "Areas").first()).toContainText(/Microgrid 1\s*Hospital/);
  await expect(page.getByRole("table", { name: "Areas" })).toContainText(/Generator rating.*Solar output.*Battery output/s);
  await clickBus(page, "Farm");
  await expect(page.getByText("This study allows 1 battery.")).toBeVisible();

  const [kw, kwh] = ["kW", "kWh"].map((unit) => page.getByLabel(`Battery at bus Hospital, ${unit}`, { exact: true }));
  const enter = async (field, text) => {
    await field.fill(text);
    await field.press("Enter");
  };
  await enter(kw, "100");
  await expect(kwh).toHaveValue("800");
  await enter(kwh, "900");
  await expect(page.getByText("A battery of 100 kW holds from 100 kWh to 800 kWh.")).toBeVisible();
  await enter(kwh, "400");
  // $222,115, and 100 kW at $968, and 400 kWh at $253.
  await expect(page.locator(".entries li", { hasText: "Battery" })).toContainText("$420,115");
  await expectAccessible(page);
  await button(page, "Take back: Battery at bus Hospital").click();
  await expect(page.locator(".diagram .legend")).toContainText("Stranded solar");

  await button(page, "Compare with the optimum").click();
  await button(page, "Take its purchases").click();
  await expect(page.getByTestId("distance")).toHaveText("Yours costs the same as the optimum.");
});

test("the lesson's mix beats generators alone", async ({ page, site }) => {
  await page.goto(`${site.url}#lesson/7`);
  const mixed = await dollarsIn(page.getByTestId("lesson-cost"));
  expect(mixed).toBeLessThan(await dollarsIn(figure(page, "With generators alone")));
  await expect(page.locator(".diagram .legend")).toContainText(/New generator.*New battery.*New solar/s);
  await expect(page.getByText("Microgrid 1: supply")).toBeVisible();
  await expectAccessible(page);
});
