// holdfast.html, alone in a folder and opened from a `file:` address.

import { copyFileSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import {
  button, data, dollarsIn, downloaded, expect, expectCost, fromMenu, outages, plan, showView, test,
} from "./harness.js";

test("the one file solves, imports, exports and keeps its work, and asks for nothing", async ({ page, context }, { outputDir }) => {
  const offered = await downloaded(page, () => page.getByRole("link", { name: "Download the app as one file" }).click());
  expect(offered.name).toBe("holdfast.html");
  mkdirSync(outputDir, { recursive: true });
  const file = join(outputDir, "Holdfast (from mail).html");
  copyFileSync("dist/holdfast.html", file);
  const address = pathToFileURL(file).href;
  await page.goto("about:blank");
  await context.setOffline(true);
  const complaints = [];
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  page.on("request", (request) => /^(data|blob):/.test(request.url()) || request.isNavigationRequest() || complaints.push(request.url()));

  await page.goto(address);
  await outages(page).fill("2");
  const { total_cost } = await data("reference/ieee33-case3-k2/expected.json");
  expectCost(await plan(page), total_cost);
  expect(await page.locator("h1 img").evaluate((logo) => logo.naturalWidth)).toBeGreaterThan(0);
  await showView(page, "Lesson");
  await page.goBack();
  await page.reload();
  expectCost(await dollarsIn(page.getByTestId("total-cost")), total_cost);
  expect((await downloaded(page, () => fromMenu(page, "Export", "Diagram as PNG"))).bytes.length).toBeGreaterThan(1000);
  for (const name of ["harbour.xlsx", "opendss.zip"]) {
    await fromMenu(page, "File", "Import a feeder…");
    await page.getByTestId("import-files").setInputFiles(`tests/data/import/${name}`);
    await expect(page.getByRole("dialog")).toContainText(/\d kvar/);
    await button(page.getByRole("dialog"), "Close").click();
    await page.reload();
  }
  expect(complaints).toEqual([]);
});
