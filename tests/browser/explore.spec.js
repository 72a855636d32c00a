// Compare, the attacker's game, trade-offs and the lesson.

import { clickBus, clickLine } from "./diagram.js";
import { button, data, dollarsIn, expect, expectCost, figure, openExample, showView, studyName, test } from "./harness.js";

const optimum = async (name) => (await data(`reference/${name}/expected.json`)).total_cost;
const rows = (page, table) => page.getByRole("table", { name: table, exact: true }).locator("tbody tr");

async function choose(page, list, label, verb) {
  await page.getByLabel(list, { exact: true }).selectOption({ label });
  await button(page, verb).click();
}

test("Compare solves the paper's three cases side by side", async ({ page }) => {
  await showView(page, "Compare");
  await button(page, "Compare cases").click();
  const totals = page.getByTestId("case-total");
  await expect(totals).toHaveCount(3);
  for (const index of [0, 1, 2]) {
    expectCost(await dollarsIn(totals.nth(index)), await optimum(`ieee33-case${index + 1}-k4`));
  }
  await expect(rows(page, "Microgrids by case").first()).toContainText("microgrid 1");
  const losses = rows(page, "The three cases").filter({ hasText: "Critical energy lost" });
  await expect(losses.locator("td").last()).toHaveText("3,213 kWh");

  await button(page, "Open").first().click();
  await expect(page.getByLabel("Reconfiguration")).not.toBeChecked();
  expectCost(await dollarsIn(page.getByTestId("total-cost")), await optimum("ieee33-case1-k4"));
  await showView(page, "Compare");
  await expect(page.getByText("This result is stale")).toHaveCount(0);
  await page.getByRole("spinbutton", { name: "Line outages" }).fill("1");
  await expect(page.getByText("This result is stale")).toBeVisible();
});

test("an attack is restored at once and scored against the worst", async ({ page }) => {
  await openExample(page, "Village (teaching)");
  await showView(page, "Play the attacker");
  const damage = page.getByTestId("attack-cost");
  await expect(damage).toHaveText("$0");
  await clickLine(page, "Substation-Market");
  await expect(page.getByText("is marked as unable to fail")).toBeVisible();

  // The hospital's 200 kW, for 4 hours in full and 8 at 70 %, at $7.50 a kWh.
  await clickLine(page, "Farm-Hospital");
  await expect(damage).toHaveText("$14,400");
  await expect(page.getByTestId("attack-score")).toContainText(/^9\d% of the worst attack/);
  await clickLine(page, "Market-School");
  await expect(page.getByText("Repair one first")).toBeVisible();
  await button(page, "Show the worst attack").click();
  await expect(page.getByTestId("attack-score")).toContainText("None is worse");

  await button(page, "Repair all").click();
  await choose(page, "Line to fail", "Market-School", "Fail");
  await button(page, "Switching").click();
  await expect(rows(page, "Switch operations")).toHaveText([/Close\s*Homes-Waterworks/]);

  await button(page, "Face the optimum").click();
  await expect(page.getByText(/The defender has bought (a generator|generators) of \d+ kW at bus/)).toBeVisible();
});

test("the player's own generators are scored against the optimum", async ({ page }) => {
  await openExample(page, "Village (teaching)");
  await showView(page, "Play the attacker");
  await button(page, "Defend").click();
  const total = page.getByTestId("own-total");
  const undefended = await dollarsIn(total);
  await clickBus(page, "Hospital");
  await expect.poll(() => dollarsIn(total)).toBeLessThan(undefended);

  const rating = page.getByLabel("Generator at bus Hospital, kW");
  await rating.fill("9000");
  await rating.press("Enter");
  await expect(page.getByText("Enter a rating from 50 kW to 400 kW")).toBeVisible();
  await rating.fill("399,5");
  await rating.press("Enter");
  await expect(rating).toHaveValue("399.5");

  await button(page, "Compare with the optimum").click();
  await expect(page.getByTestId("distance")).toContainText("a year more than the optimum");
  await button(page, "Take its purchases").click();
  await expect(page.getByTestId("distance")).toHaveText("Yours costs the same as the optimum.");
});

test("the game takes hardening and new ties", async ({ page }) => {
  await openExample(page, "IEEE 33-bus with hardening and ties");
  await showView(page, "Play the attacker");
  await choose(page, "Line to fail", "1-2", "Fail");
  await expect(page.getByTestId("attack-cost")).toHaveText(/\$\d+,\d+/);
  await button(page, "Defend").click();
  await choose(page, "Line to harden", "1-2", "Harden");
  await choose(page, "Tie to build", "5-20", "Build");
  await expect(rows(page, "Purchases")).toHaveText([/Hardening of line 1-2/, /New tie 5-20/]);
  await button(page, "Attack").click();
  await expect(page.getByTestId("attack-cost")).toHaveText("$0");
  await choose(page, "Line to fail", "5-20", "Fail");
  await expect(page.getByText("Lines out: 1 of 3")).toBeVisible();
});

test("a sweep over outages matches the references, and a point opens its plan", async ({ page }) => {
  await showView(page, "Trade-offs");
  await page.getByLabel("Values").fill("3; 1, 2");
  await page.getByLabel("Time for each").selectOption({ label: "None" });
  await button(page, "Sweep").click();
  const points = rows(page, "Points of the sweep");
  await expect(points).toHaveCount(3);
  for (const index of [0, 1, 2]) {
    expectCost(await dollarsIn(points.nth(index).locator("td").nth(2)), await optimum(`ieee33-case3-k${index + 1}`));
  }
  await expect(page.locator(".working")).toHaveCount(0);
  // One and two outages have plans of the same cost at different sites.
  await expect(page.getByRole("columnheader", { name: "Bought, replaceable" })).toBeVisible();
  await expect(rows(page, "Recurring purchases").locator("td:nth-child(3)").filter({ hasText: "1" })).not.toHaveCount(0);
  const loss = await points.nth(1).locator("td").nth(3).textContent();
  await expect(rows(page, "Each plan under one more outage").first().locator("td").nth(1)).toContainText("$");

  await button(points.nth(1), "Open").click();
  await expect(page.getByRole("spinbutton", { name: "Line outages" })).toHaveValue("2");
  expectCost(await dollarsIn(page.getByTestId("total-cost")), await optimum("ieee33-case3-k2"));
  await expect(figure(page, "Critical energy lost")).toHaveText(loss);
  await expect(page.getByText("This result is stale")).toHaveCount(0);
});

test("sweeps over the budget and over events a year move the cost the right way", async ({ page }) => {
  await openExample(page, "Village (teaching)");
  await showView(page, "Trade-offs");
  for (const [label, values, sign] of [["Capital budget", "0; 100000", -1], ["Events a year", "0,5; 4", 1]]) {
    await page.getByLabel("Vary").selectOption({ label });
    await page.getByLabel("Values").fill(values);
    await button(page, "Sweep").click();
    const totals = rows(page, "Points of the sweep").locator("td:nth-child(4)");
    await expect(totals).toHaveCount(2);
    expect(Math.sign((await dollarsIn(totals.last())) - (await dollarsIn(totals.first())))).toBe(sign);
  }
  await page.getByLabel("Values").fill("1; many");
  await button(page, "Sweep").click();
  await expect(page.getByRole("alert")).toContainText('"many" is not a number');
});

test("demand response is taught on a live microgrid, and explained where it is paid in the dark", async ({ page, site }) => {
  await page.goto(`${site.url}#lesson/5`);
  // For 4 hours the farm is 80 kW short: 30 kW at $0.50, 30 at $1 and 20 at $1.50, against all of it at $1.50.
  await expect(page.getByTestId("lesson-cost")).toHaveText("$300");
  await expect(figure(page, "Without demand response")).toHaveText("$480");
  await button(page, "Try it yourself").click();
  await expect(rows(page, "Areas").first()).toContainText(/Microgrid 1.*Farm/);
  await expect(page.getByTestId("dark-response")).toHaveCount(0);
  await button(page, "Show the worst attack").click();
  await expect(page.getByTestId("dark-response")).toContainText(/pays \$[\d,]+ as demand response to customers in dark/);
});

test("the lesson's figures bear out its story, and each step is a link", async ({ page, site }) => {
  await showView(page, "Lesson");
  const costs = [];
  const befores = [];
  for (const step of [1, 2, 3, 4, 5, 6]) {
    if (step > 1) await button(page, "Next").click();
    await expect(page).toHaveURL(`${site.url}#lesson/${step}`);
    costs[step] = await dollarsIn(page.getByTestId("lesson-cost"));
    if (step > 1) befores[step] = await dollarsIn(page.getByRole("region", { name: "Step" }).locator("dd").first());
  }
  for (const step of [2, 3, 5, 6]) expect(costs[step], `step ${step} helps`).toBeLessThan(befores[step]);
  expect(costs[2]).toBe(0);
  expect(costs[4]).toBeGreaterThan(costs[3]);
  await expect(studyName(page)).toContainText("33-bus");

  await page.goto("about:blank");
  await page.goto(`${site.url}#lesson/3`);
  await expect(page.getByRole("heading", { name: "A generator forms a microgrid" })).toBeVisible();
  await dollarsIn(page.getByTestId("lesson-cost"));
  await button(page, "Try it yourself").click();
  expect(await dollarsIn(page.getByTestId("attack-cost"))).toBe(costs[3]);
});
