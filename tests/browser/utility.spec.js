// A real utility feeder, which is not ours to include. `HOLDFAST_UTILITY` names its folder.

import { join } from "node:path";

import { button, expect, fromMenu, plan, test } from "./harness.js";

const folder = process.env.HOLDFAST_UTILITY;

test.skip(!folder, "needs HOLDFAST_UTILITY");

test("the unedited IEEE 8500 imports, and plans at one outage", async ({ page }) => {
  await fromMenu(page, "File", "Import a feeder…");
  await page.getByTestId("import-folder").setInputFiles(join(folder, "ieee8500"));
  await page.getByLabel("Which is the master file?").selectOption("Master.dss");
  await expect(page.getByRole("dialog")).toContainText("10,773 kW");
  await button(page, "Open this feeder").click();
  await button(page, "Done").click();
  expect(await plan(page)).toBeGreaterThan(0);
  await expect(page.getByText("Proven optimal").first()).toBeVisible();
});
