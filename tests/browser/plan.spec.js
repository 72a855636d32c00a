// The first screen: Plan, Stop, and what the answer shows.

import {
  button, chooseMethod, data, dollarsIn, endlessStudy, expect, expectCost, figure, openExample, openScenario, outages, plan,
  report, showView, test,
} from "./harness.js";

const answer = (page) => page.getByRole("region", { name: "Answer" });
const bounds = (page) => page.getByRole("region", { name: "Bounds" });
const rows = (page, table) => page.getByRole("table", { name: table, exact: true }).locator("tbody tr");

test("Plan proves the optimum of the paper's case 3", async ({ page }) => {
  await expect(page.getByTestId("total-cost")).toHaveCount(0);
  expectCost(await plan(page), 86_720);
  await expect(answer(page)).toContainText("Proven optimal");
  await expect(bounds(page)).toContainText("Bounds on the total a year");
  await expect(answer(page)).toContainText("against building nothing");
  await expect(rows(page, "Purchases")).toHaveCount(5);
  await expect(rows(page, "Areas").first()).toContainText("Microgrid 1");
  expectCost(await dollarsIn(rows(page, "Event cost").last().locator("td").last()), 30_944);
  await expect(figure(answer(page), "Worst event")).toHaveText("$30,944");
  // The attack on the diagram is one of several that cost as much, and need not lose the most.
  await expect(figure(answer(page), "Critical energy lost")).toHaveText("3,213 kWh");
});

test("the controls change the question, and an old answer is marked stale", async ({ page }) => {
  await outages(page).fill("2");
  expectCost(await plan(page), (await data("reference/ieee33-case3-k2/expected.json")).total_cost);
  await page.getByLabel("Demand response").uncheck();
  await expect(page.getByText("This result is stale")).toBeVisible();
  await button(page, "Undo").click();
  await expect(page.getByText("This result is stale")).toHaveCount(0);
  await page.keyboard.press("Control+Shift+Z");
  await page.getByLabel("Reconfiguration").uncheck();
  expectCost(await plan(page), (await data("reference/ieee33-case1-k2/expected.json")).total_cost);
  await expect(page.getByText("This result is stale")).toHaveCount(0);

  await page.getByRole("spinbutton", { name: "Generators" }).fill("0");
  await plan(page);
  await expect(page.getByText("Nothing is bought.")).toBeVisible();
});

test("Stop keeps the best plan with its gap, and the page stays usable meanwhile", async ({ page }) => {
  await openScenario(page, await endlessStudy());
  await button(page, "Plan").click();
  await expect(page.getByTestId("live-bounds").locator("dd").first()).toContainText("$");
  await showView(page, "Compare");
  await showView(page, "Overview");
  await button(page, "Stop").click();
  await expect(answer(page)).toContainText(/Stopped, gap [\d.]+%/);
  expect(await dollarsIn(page.getByTestId("total-cost"))).toBeGreaterThan(0);
  await expect(figure(answer(page), "Critical energy lost")).toHaveText(/^at most [\d,]+ kWh( \(.* found\))?$/);
  await button(page, "Why").click();
  await expect(button(page, "Explain")).toBeVisible();

  await openExample(page, "Village (teaching)");
  await plan(page);
  await expect(answer(page)).toContainText("Proven optimal");
});

test("a worker that dies gives a message, and the next Plan works", async ({ page }) => {
  await expect.poll(() => page.workers().length).toBe(1);
  await page.workers()[0].evaluate(async () => {
    while (!self.onmessage) await new Promise((later) => setTimeout(later, 10));
    self.onmessage = () => {
      throw new Error("out of memory");
    };
  });
  await outages(page).fill("1");
  await button(page, "Plan").click();
  await expect(page.getByRole("alert")).toContainText(/stopped unexpectedly.*out of memory/);
  expectCost(await plan(page), (await data("reference/ieee33-case3-k1/expected.json")).total_cost);
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("the paper's method warns where it is slow, shows both pairs of bounds and agrees", async ({ page }) => {
  await chooseMethod(page, "The paper's nested C&CG");
  await expect(page.getByText("The paper's method will be slow")).toBeVisible();
  await button(page, "Plan").click();
  await button(page, "Stop").click();
  await expect(answer(page)).toContainText("Stopped");

  await openExample(page, "Village (teaching)");
  const total = await plan(page);
  await expect(bounds(page)).toContainText("Inner bounds");
  await chooseMethod(page, "Fast (default)");
  expectCost(await plan(page), total);
  await expect(bounds(page)).not.toContainText("Inner bounds");
});

test("where the paper's method gives way to the fast one, the answer and the report say why", async ({ page }) => {
  // Critical load must be shed, at a price that the paper's method has to lower.
  const scenario = await data("reference/small-1/scenario.json");
  scenario.generators.max_count = 0;
  scenario.event.max_outages = 1;
  scenario.reconfiguration = false;
  scenario.shedding.critical_per_kwh = 100_000;
  await openScenario(page, scenario);
  await chooseMethod(page, "The paper's nested C&CG");
  await plan(page);
  const reason = /The paper's method could not prove its answer \(.+\), so this one is the fast method's/;
  await expect(answer(page)).toContainText(reason);
  await expect(await report(page)).toContainText(reason);
});

test("a cap that cannot be met is reported with the best figure within reach", async ({ page }) => {
  const scenario = await data("reference/ieee33-case1-k2/scenario.json");
  scenario.event.max_critical_loss_kwh = 0;
  scenario.generators.max_count = 1;
  await openScenario(page, scenario);
  await button(page, "Plan").click();
  await expect(answer(page)).toContainText("Infeasible");
  await expect(page.getByTestId("answer")).toContainText(/best within reach is [\d,]+ kWh/);
  await expect(page.getByTestId("total-cost")).toHaveCount(0);
});

test("a feeder that breaks its limits with no outage gets a warning", async ({ page }) => {
  const warning = page.getByText("breaks its limits before any outage");
  await expect(warning).toHaveCount(0);
  const scenario = await data("reference/ieee33-case3-k1/scenario.json");
  scenario.voltage.min_pu = 0.95;
  scenario.feeder.lines[0].limit_kva = 3715 / 2;
  await openScenario(page, scenario);
  await expect(warning).toContainText(/bus 18 at 0\.9\d\d p\.u\..*line 1-2 at 200%/);
});

test("the details show switching, periods, the worst attacks and each round", async ({ page }) => {
  await outages(page).fill("3");
  await plan(page);
  const worstEvent = await dollarsIn(rows(page, "Event cost").last().locator("td").last());
  await button(page, "Switching").click();
  await expect(page.getByRole("region", { name: "Details" })).toContainText(/operations? once|No switch is operated/);

  await button(page, "By period").click();
  await expect(page.getByText("Voltage profile").first()).toBeVisible();
  await expect(page.getByText("Line loading").first()).toBeVisible();
  const demand = async () => {
    const cells = await rows(page, "Areas").locator("td:nth-child(5)").allTextContents();
    return cells.reduce((sum, cell) => sum + Number(cell.replace(/[^\d.]/g, "")), 0);
  };
  expect(await demand()).toBeCloseTo(3715, -1);
  await page.getByLabel("Period", { exact: true }).selectOption({ index: 3 });
  await expect.poll(demand).toBeCloseTo(0.7 * 3715, -1);

  await button(page, "Step through").click();
  await expect(page.getByText(/^Round 1 of \d+: the planner/)).toBeVisible();
  await button(page, "Next").click();
  await expect(page.getByText(/^The attacker takes out/)).toBeVisible();
  await button(page, "Next").click();
  await expect(page.getByText(/^Round 2 of \d+: the planner/)).toBeVisible();

  await button(page, "Worst attacks").click();
  const attacks = rows(page, "Worst attacks");
  await expect(attacks).toHaveCount(10);
  expect(new Set(await attacks.locator("td:nth-child(2)").allTextContents()).size).toBe(10);
  expectCost(await dollarsIn(attacks.first().locator("td").nth(1)), worstEvent);
  const last = await dollarsIn(attacks.last().locator("td").nth(1));
  await button(attacks.last(), "Replay").click();
  expectCost(await dollarsIn(page.getByTestId("attack-cost")), last);
});
