// Pinned plans side by side.

import { execFileSync } from "node:child_process";
import {
  button, data, dollarsIn, expect, expectAccessible, expectCost, openExample, outages, plan, showView, studyName, test,
} from "./harness.js";

async function pin(page, name) {
  await button(page, "Pin to compare").first().click();
  await page.getByLabel("Name of the plan").fill(name);
  await page.keyboard.press("Enter");
  await expect(page.getByText(`Pinned “${name}`).last()).toBeVisible();
}

const table = (page, name) => page.getByRole("table", { name, exact: true });
const cell = (page, name, row, column) => table(page, name).locator("tbody tr").nth(row).locator("td").nth(column);
const INPUTS = "Each plan under each one's inputs";
const ATTACKS = "Each plan against each one's attack";
const trial = (page, name, row, column) => dollarsIn(cell(page, name, row, column).locator("strong"));

test("solved and hand-made plans stand side by side, and each is tried in the others' events", async ({ page }) => {
  await outages(page).fill("1");
  await plan(page);
  await pin(page, "#1 <b>mild</b>");
  await outages(page).fill("2");
  await plan(page);
  await pin(page, "Severe");
  await showView(page, "Play the attacker");
  await button(page, "Defend").click();
  await button(page, "Place").click();
  await expect(page.getByRole("table", { name: "Purchases" })).toContainText("Generator at bus 2");
  await pin(page, "Mine");
  const mine = await dollarsIn(page.getByTestId("own-total"));

  await page.reload();
  await showView(page, "Compare");
  await expect(page.getByTestId("case-total")).toHaveCount(3);
  await expect(page.getByText("Proven optimal")).toHaveCount(2);
  await expect(table(page, "Differences").getByRole("columnheader")).toHaveText(["Input", "#1 <b>mild</b>", "Severe", "Mine"]);
  await expect(table(page, "Differences").locator("tbody tr > *")).toHaveText(["Line outages", "1", "2", "2"]);
  const [mild, severe] = await Promise.all([1, 2].map((k) => data(`reference/ieee33-case3-k${k}/expected.json`)));
  expectCost(await trial(page, INPUTS, 0, 0), mild.total_cost);
  expectCost(await trial(page, INPUTS, 1, 2), severe.total_cost);
  expectCost(await trial(page, INPUTS, 2, 1), mine);
  expect(await trial(page, INPUTS, 0, 1)).toBeGreaterThan(severe.total_cost);
  expect(await trial(page, INPUTS, 2, 0)).toBeGreaterThan(mild.total_cost);
  expect(await trial(page, ATTACKS, 1, 2)).toBeLessThan(await trial(page, ATTACKS, 2, 2));
  await expectAccessible(page);
  const printed = execFileSync("pdftotext", ["-", "-"], { input: await page.pdf({ format: "A4" }), encoding: "utf8" });
  expect(printed).toMatch(/Severe[^]*Total a year[^]*Microgrids at peak load/);
  const [, last, pages] = [...printed.matchAll(/^(\d+) ?\/ ?(\d+)$/gm)].at(-1);
  expect(last).toBe(pages);

  // The game scores the mild plan against two outages by itself.
  const crossed = await trial(page, INPUTS, 0, 1);
  await button(page, "Open").first().click();
  expectCost(await dollarsIn(page.getByTestId("total-cost")), mild.total_cost);
  await showView(page, "Play the attacker");
  await button(page, "Defend").click();
  await button(page, "Take its purchases").click();
  await outages(page).fill("2");
  await expect.poll(() => dollarsIn(page.getByTestId("own-total"))).toBe(crossed);
});

test("pins are named apart, renamed, deleted, and shown four at most", async ({ page }) => {
  await showView(page, "Compare");
  await button(page, "Your plans").click();
  await expect(page.getByText("Which of your plans is better?")).toBeVisible();
  await showView(page, "Overview");
  await outages(page).fill("1");
  await plan(page);
  await pin(page, "City");
  await openExample(page, "Village (teaching)");
  await plan(page);
  for (let count = 0; count < 4; count++) await pin(page, "Village");
  await showView(page, "Compare");
  await expect(page.getByTestId("case-total")).toHaveCount(4);
  await expect(page.getByText("made for the same inputs")).toBeVisible();

  await page.getByLabel("Show City").check();
  await expect(page.getByLabel("Show Village", { exact: true })).not.toBeChecked();
  await expect(cell(page, INPUTS, 1, 0)).toContainText(/Does not fit.*is not in the feeder/);
  await expect(page.getByText("feeders with different buses")).toBeVisible();
  await page.emulateMedia({ media: "print" });
  await expect(page.getByRole("navigation", { name: "Views" })).toBeHidden();
  await expect(page.getByLabel("Show City")).toBeHidden();
  const clipped = (all) => all.filter((box) => box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight).length;
  expect(await page.locator(".comparison .table-scroll").evaluateAll(clipped)).toBe(0);
  await page.emulateMedia({ media: "screen" });
  await page.getByLabel("Name of Village (2)").fill("Spare");
  await page.keyboard.press("Enter");
  await button(page, "Delete Village (3)").click();
  await button(page, "Delete for good").click();
  await page.reload();
  await expect(table(page, "The plans").getByRole("columnheader")).toHaveText(["Figure", "City", "Spare", "Village (4)"]);
  await expect(studyName(page)).toContainText("Village");
});
