// The diagram as PNG and SVG, and the printed report.

import { data, downloaded, expect, fromMenu, openScenario, plan, test } from "./harness.js";

const MARKUP = "<img src=x>";

test.use({ colorScheme: "dark" });

test.beforeEach(async ({ page }) => {
  const text = JSON.stringify(await data("reference/ieee33-case3-k2/scenario.json"));
  await openScenario(page, { ...JSON.parse(text.replaceAll('"24"', `"${MARKUP}"`)), name: `North ${MARKUP}` });
});

test("the SVG is well formed and holds the plan, the legend and the names as text", async ({ page }) => {
  await plan(page);
  const { name, bytes } = await downloaded(page, () => fromMenu(page, "Export", "Diagram as SVG"));
  const { tags, words } = await page.evaluate((source) => {
    const all = [...new DOMParser().parseFromString(source, "image/svg+xml").querySelectorAll("*")];
    const words = all.filter((node) => node.tagName === "text").map((node) => node.textContent.trim());
    return { tags: [...new Set(all.map((node) => node.tagName))].sort(), words };
  }, bytes.toString());
  expect(name).toBe("north-img-src-x.svg");
  expect(tags).toEqual(["circle", "polygon", "polyline", "svg", "text"]);
  expect(words).toEqual(expect.arrayContaining([MARKUP, "Attacked line", expect.stringMatching(/^G \d+ kW$/)]));
});

test("the PNG is the diagram on white, at double resolution", async ({ page }) => {
  const { name, bytes } = await downloaded(page, () => fromMenu(page, "Export", "Diagram as PNG"));
  const { width, corner, inked } = await page.evaluate(async (base64) => {
    const image = await window.createImageBitmap(await (await fetch(`data:image/png;base64,${base64}`)).blob());
    const context = new window.OffscreenCanvas(image.width, image.height).getContext("2d");
    context.drawImage(image, 0, 0);
    const { data } = context.getImageData(0, 0, image.width, image.height);
    return { width: image.width, corner: [...data.slice(0, 4)], inked: data.filter((v) => v < 128).length / data.length };
  }, bytes.toString("base64"));
  expect([name, width, corner]).toEqual(["north-img-src-x.png", 2200, [255, 255, 255, 255]]);
  expect(inked).toBeGreaterThan(0.005);
});

test("the report prints alone, with the plan, its proof, the AC check and the assumptions", async ({ page }) => {
  const total = await plan(page);
  await page.evaluate(() => (window.print = () => document.body.setAttribute("data-printed", "")));
  await fromMenu(page, "Export", "Print report…");
  await expect(page.locator("body")).toHaveAttribute("data-printed");
  const report = page.locator(".report");
  await expect(report).toBeHidden();

  await page.emulateMedia({ media: "print" });
  await expect(page.getByRole("main")).toBeHidden();
  await expect(report).toHaveCSS("color", "rgb(20, 38, 44)");
  await expect(report.getByRole("heading", { level: 1 })).toHaveText(`North ${MARKUP}`);
  await expect(report.getByRole("img", { name: "The feeder under the worst attack" })).toBeVisible();
  for (const text of [`$${total.toLocaleString("en-US")}`, "Proven optimal", "gap", "AC check", "Discount rate8%"]) {
    await expect(report).toContainText(text);
  }
  await expect(page.locator("img[src=x]")).toHaveCount(0);

  await page.emulateMedia({ media: "screen" });
  await page.keyboard.press("Shift");
  await expect(report).toHaveCount(0);
});
