// The canvas itself: sharpness, and pointing, panning and zooming by mouse, touch and keyboard.

import { branching, clickBus, clickLine, diagram, locate } from "./diagram.js";
import { button, data, expect, expectAccessible, openScenario, plan, showView, test } from "./harness.js";

const inspected = (page) => page.getByRole("region", { name: "Inspector" }).getByRole("heading");
const note = (page) => page.locator(".diagram .tip");
const picture = (page) => diagram(page).evaluate((canvas) => canvas.toDataURL());

/** The distance on the screen between two neighbouring buses. */
async function pitch(page, one = "9", other = "10") {
  const [a, b] = [await locate(page, "Bus", one), await locate(page, "Bus", other)];
  return Math.hypot(a.left - b.left, a.top - b.top);
}

for (const deviceScaleFactor of [1, 1.5, 2, 3]) {
  test.describe(`at pixel ratio ${deviceScaleFactor}`, () => {
    test.use({ deviceScaleFactor });
    test("the canvas has one pixel for each of the screen's, and draws a bus where it says", async ({ page }) => {
      const place = await locate(page, "Bus", "8");
      const { surplus, pixel } = await diagram(page).evaluate((canvas, { x, y }) => {
        const { left, top, width } = canvas.getBoundingClientRect();
        const ratio = window.devicePixelRatio;
        const pixel = canvas.getContext("2d").getImageData((x - left) * ratio, (y - top) * ratio, 1, 1).data;
        return { surplus: canvas.width - width * ratio, pixel: [...pixel] };
      }, place);
      expect(Math.abs(surplus)).toBeLessThan(0.1);
      expect(pixel).toEqual([0x14, 0x26, 0x2c, 255]);
    });
  });
}

test("the mouse picks, zooms and pans", async ({ page }) => {
  await showView(page, "Edit");
  await clickLine(page, "25-29");
  await expect(inspected(page)).toHaveText("Line 25-29");
  await clickBus(page, "9");
  await expect(inspected(page)).toHaveText("Bus 9");

  const fitted = await pitch(page);
  await clickBus(page, "9");
  await page.mouse.wheel(0, -100);
  await expect.poll(() => pitch(page)).toBeGreaterThan(1.2 * fitted);

  const before = await locate(page, "Bus", "9");
  const box = await diagram(page).boundingBox();
  await page.mouse.move(box.x + box.width - 80, box.y + 4);
  await page.mouse.down();
  await page.mouse.move(box.x + box.width - 140, box.y + 4, { steps: 3 });
  await page.mouse.up();
  expect((await locate(page, "Bus", "9")).x).toBeCloseTo(before.x - 60, 0);

  await button(page, "Fit the feeder").click();
  expect(await pitch(page)).toBeCloseTo(fitted, 0);
});

test("the keyboard walks the feeder, picks, zooms and pans", async ({ page }) => {
  await showView(page, "Edit");
  await diagram(page).focus();
  for (const reached of ["Bus 1", "Line 1-2", "Bus 2"]) {
    await page.keyboard.press("ArrowRight");
    await expect(note(page).locator("strong")).toHaveText(reached);
  }
  await page.keyboard.press("PageDown");
  await page.keyboard.press("Enter");
  await expect(inspected(page)).toHaveText("Bus 3");

  const pictures = [await picture(page)];
  for (const key of ["+", "Shift+ArrowRight", "0"]) {
    await page.keyboard.press(key);
    pictures.push(await picture(page));
  }
  expect(new Set(pictures).size).toBe(3);
  expect(pictures[3] === pictures[0]).toBe(true);
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true, deviceScaleFactor: 2 });

  test("a tap picks and a pinch zooms", async ({ page, context }) => {
    await showView(page, "Edit");
    const fitted = await pitch(page);
    expect(fitted).toBeGreaterThan(24);
    const { x, y } = await locate(page, "Bus", "9");
    await page.touchscreen.tap(x, y);
    await expect(inspected(page)).toHaveText("Bus 9");

    const session = await context.newCDPSession(page);
    const fingers = (apart) => [-apart, apart].map((offset, id) => ({ id, x, y: y + offset }));
    await session.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: fingers(30) });
    for (const apart of [45, 60]) {
      await session.send("Input.dispatchTouchEvent", { type: "touchMove", touchPoints: fingers(apart) });
    }
    await session.send("Input.dispatchTouchEvent", { type: "touchEnd", touchPoints: [] });
    expect((await pitch(page)) / fitted).toBeCloseTo(2, 1);
    await expect(button(page, "Undo")).toBeDisabled();
  });

  test("no part of the editor is wider than the screen", async ({ page }) => {
    await showView(page, "Edit");
    for (const part of await page.getByRole("group", { name: "Parts of the scenario" }).getByRole("button").all()) {
      await part.tap();
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    }
  });
});

test("the legend and the table say what the picture shows", async ({ page }) => {
  await plan(page);
  const figure = page.locator(".diagram").first();
  for (const key of ["New generator", "Attacked line", "Microgrid"]) {
    await expect(figure.getByRole("list", { name: "Legend" })).toContainText(key);
  }
  await figure.getByText("Show as a table").click();
  await expect(figure.getByRole("row", { name: /New generator, \d+ kW/ })).toHaveCount(5);
  await expect(figure.getByRole("row", { name: /Attacked line/ })).toHaveCount(4);
  await expectAccessible(page);
});

test("a map too crowded to read opens as a schematic, one click from the map", async ({ page }) => {
  const scenario = branching(await data("reference/small-1/scenario.json"), 20);
  scenario.feeder.buses.forEach((bus, index) => Object.assign(bus, { x: index ? 5000 + 10 * index : 0, y: 7 * index }));
  await openScenario(page, scenario);
  expect(await pitch(page)).toBeGreaterThan(24);
  await button(page, "Show map").click();
  await locate(page, "Bus", "9");
  const [south, north] = [await locate(page, "Bus", "9"), await locate(page, "Bus", "10")];
  expect((south.top - north.top) / (north.left - south.left)).toBeCloseTo(0.7, 1);
});
