// The AC switch, and how an answer under AC power flow is worded.

import {
  acSwitch, button, data, dollarsIn, expect, figure, openExample, openScenario, plan, report, showView, test,
} from "./harness.js";

const answer = (page) => page.getByRole("region", { name: "Answer" });
const stale = (page) => page.getByText("This result is stale");
/** Nothing that has run its course under AC power flow may be called any of these. */
const MISLEADING = /Stopped|stopped|Proven optimal|Time ran out|\(unproven\)/;

/** A feeder whose microgrids use all of their generators, and so have nothing left for losses. */
async function openTight(page) {
  await openScenario(page, await data("reference/ieee33-case1-k2/scenario.json"));
}

test("a failed AC check stands beside the badge, and one button gives the plan that holds", async ({ page }) => {
  await openTight(page);
  const linear = await plan(page);
  await expect(answer(page).locator(".badge")).toHaveText(["Proven optimal", "AC check failed"]);
  await button(page, "Find a plan that holds").click();
  await expect(answer(page).locator(".badge")).toHaveText(["Holds under AC"]);
  await expect(acSwitch(page)).toBeChecked();
  expect(await dollarsIn(page.getByTestId("total-cost"))).toBeGreaterThan(linear);
  expect(await dollarsIn(figure(answer(page), "Linear optimum"))).toBe(linear);
  await expect(page.getByTestId("answer")).toContainText(/[\d.]+% above the proven linear optimum/);
  await button(page, "AC check").click();
  await expect(page.getByTestId("ac-verdict")).toContainText("keeps every limit");
  await button(page, "Worst attacks").click();
  await expect(page.getByRole("table", { name: "Worst attacks" })).toBeVisible();
  await expect(page.getByRole("main")).not.toContainText(MISLEADING);

  const printed = await report(page);
  await expect(printed).toContainText("Holds under AC: every attack");
  await expect(printed).not.toContainText(MISLEADING);
  await button(page, "Undo").click();
  await expect(acSwitch(page)).not.toBeChecked();
  expect(await dollarsIn(page.getByTestId("total-cost"))).toBe(linear);
  await expect(stale(page)).toHaveCount(0);
});

test("a plan that is not covered against every attack is never said to hold", async ({ page }) => {
  // Which solve is cut short depends on the machine, so the worker's reply is changed on its way.
  await page.addInitScript(() => {
    const { get } = Object.getOwnPropertyDescriptor(MessageEvent.prototype, "data");
    const uncovered = '"holds":false,"attacks":8,"attacks_covered":5';
    Object.defineProperty(MessageEvent.prototype, "data", {
      get() {
        const data = get.call(this);
        return typeof data === "string" ? data.replace(/"holds":true,[^,]+,[^,]+/, uncovered) : data;
      },
    });
  });
  await page.reload();
  await openExample(page, "Village (teaching)");
  await acSwitch(page).check();
  await plan(page);
  await expect(answer(page).locator(".badge")).toHaveText(["AC covers 5 of 8 attacks"]);
  await expect(figure(answer(page), "Worst event (a bound)")).toHaveText(/^at most \$/);
  await expect(page.getByRole("heading", { name: /^Cost of one attack/ })).toBeVisible();
  await expect(answer(page)).not.toContainText(/holds/i);
  const proof = (await report(page)).locator("section").first();
  await expect(proof).toContainText("5 of 8 attacks");
  await expect(proof).not.toContainText(/holds/i);
});

test("the game prices a restoration under AC power flow", async ({ page }) => {
  await openTight(page);
  await showView(page, "Play the attacker");
  await button(page, "Face the optimum").click();
  await expect(page.getByText("The defender has bought")).toBeVisible();
  await page.getByLabel("Line to fail").selectOption({ label: "1-2" });
  await button(page, "Fail").click();
  const [score, damage] = [page.getByRole("region", { name: "Score" }), page.getByTestId("attack-cost")];
  await expect(score).toContainText("AC check failed");
  const [linear, shown] = [await dollarsIn(damage), await damage.textContent()];
  await acSwitch(page).check();
  await expect(score).toContainText(`Without line losses, the best restoration costs ${shown}.`);
  await expect(score).toContainText("AC check passed");
  expect(await dollarsIn(damage)).toBeGreaterThan(linear);
  await button(page, "Show the worst attack").click();
  await expect(score).toContainText("None is worse");
  await expect(score).not.toContainText(MISLEADING);
});

test("Compare and sweeps follow the switch", async ({ page }) => {
  await openExample(page, "Village (teaching)");
  await acSwitch(page).check();
  await showView(page, "Trade-offs");
  await page.getByLabel("Values").fill("1; 2");
  for (const [view, action, plans] of [["Trade-offs", "Sweep", 2], ["Compare", "Compare cases", 3]]) {
    await showView(page, view);
    await button(page, action).click();
    await expect(page.getByText("Holds under AC")).toHaveCount(plans);
    await expect(page.getByText("the proven linear optimum")).toHaveCount(plans);
    await expect(button(page, "Stop")).toBeDisabled();
    await expect(page.getByRole("main")).not.toContainText(MISLEADING);
    await acSwitch(page).uncheck();
    await expect(stale(page)).toBeVisible();
    await acSwitch(page).check();
    await button(page, "Open").last().click();
    await expect(answer(page)).toContainText("Holds under AC");
    await expect(stale(page)).toHaveCount(0);
  }
});
