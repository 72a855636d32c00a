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

  test("the game's score stays on the screen", async ({ page }) => {
    await showView(page, "Play the attacker");
    const score = page.getByTestId("scoreline");
    await clickLine(page, "1-2");
    await expect(score).toContainText(/\$\d+,\d+ of damage\d+% of the worst/);
    await expect(score).toBeInViewport({ ratio: 1 });
    await expect(score.locator("strong")).toHaveText(await page.getByTestId("attack-cost").textContent());
    await button(page, "Defend").tap();
    await button(page, "Remove all").scrollIntoViewIfNeeded();
    await expect(score).toContainText("a year");
    await expect(score).toBeInViewport({ ratio: 1 });
    await expectAccessible(page);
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
  scenario.feeder.buses.forEach((bus, index) => Object.assign(bus, { x: 1000 * Math.min(index, 5) + 10 * index, y: 7 * index }));
  await openScenario(page, scenario);
  expect(await pitch(page)).toBeGreaterThan(24);
  await button(page, "Show map").click();
  await locate(page, "Bus", "9");
  const [south, north] = [await locate(page, "Bus", "9"), await locate(page, "Bus", "10")];
  expect((south.top - north.top) / (north.left - south.left)).toBeCloseTo(0.7, 1);
});

/** The colour of the canvas at a place that `locate` has given. */
const inkAt = (page, { left, top }) =>
  diagram(page).evaluate((canvas, at) => canvas.getContext("2d").getImageData(...at, 1, 1).data.join(), [left, top]);

test("buses at a placeholder are drawn beside their neighbours, and the map says so", async ({ page }) => {
  const scenario = branching(await data("reference/small-1/scenario.json"), 24);
  scenario.feeder.buses.forEach((bus, at) => Object.assign(bus, at % 3 ? { x: 0, y: 0 } : { x: 9e5 + 50 * at, y: 4e5 }));
  await openScenario(page, scenario);
  await expect(page.getByText("8 of 24 buses have usable coordinates")).toBeVisible();
  expect(await pitch(page, "4", "5")).toBeCloseTo((await pitch(page, "4", "7")) / 3, 0);
});

test("two microgrids have two colours", async ({ page }) => {
  const scenario = branching(await data("reference/ieee33-case3-k2/scenario.json"), 12);
  for (const bus of [4, 9]) scenario.feeder.buses[bus].existing_kw = 100;
  await openScenario(page, scenario);
  await showView(page, "Play the attacker");
  for (const line of ["2-3", "7-8"]) await clickLine(page, line);
  await expect(page.getByRole("list", { name: "Legend" })).toContainText("Microgrids");
  const inks = [];
  for (const bus of ["4", "6", "11"]) inks.push(await inkAt(page, await locate(page, "Bus", bus)));
  expect(inks[1]).toBe(inks[0]);
  expect(inks[2]).not.toBe(inks[0]);
});

test.describe("on a large feeder", () => {
  test.beforeEach(async ({ page }) => {
    const scenario = branching(await data("reference/ieee33-case3-k1/scenario.json"), 1500);
    scenario.feeder.buses.slice(1).forEach((bus) => (bus.p_kw = 1));
    await openScenario(page, scenario);
  });

  test("the game takes a line by name, and lists only a few", async ({ page }) => {
    await showView(page, "Play the attacker");
    const [field, offered] = [page.getByLabel("Line to fail"), page.locator(".picker option")];
    await expect(offered).toHaveCount(30);
    await field.fill("1201-");
    await expect(offered).toHaveCount(1);
    await field.press("Enter");
    await expect(page.getByText("Did you mean “1201-1202”?")).toBeVisible();
    await expect(page.getByText("Lines out: 0 of 1")).toBeVisible();
    await field.fill(" 1201-1202");
    await button(page, "Fail").click();
    await expect(button(page, "Take back: Line 1201-1202")).toBeVisible();
    await expect(field).toHaveValue("");
    await expectAccessible(page);
  });

  test("the table comes a page at a time", async ({ page }) => {
    await page.getByText("Show as a table").click();
    const buses = page.getByRole("table", { name: "Buses in the diagram" }).getByRole("rowheader");
    await expect(buses).toHaveCount(200);
    await button(page, "Next").first().click();
    await expect(buses.first()).toHaveText("Bus 201");
    await expect(page.getByText("201 to 400 of 1,500")).toBeVisible();
  });

  test("a zoom is painted afresh once it rests", async ({ page }) => {
    await diagram(page).focus();
    const fitted = await picture(page);
    await page.keyboard.press("+");
    await expect.poll(async () => (await picture(page)) === fitted).toBe(false);
    // Another theme and back leaves nothing of the fitted painting to scale.
    for (const colorScheme of ["dark", "light"]) {
      await page.emulateMedia({ colorScheme });
      await expect(page.locator("html")).toHaveAttribute("data-theme", colorScheme);
    }
    await page.keyboard.press("0");
    await expect.poll(async () => (await picture(page)) === fitted).toBe(true);
  });
});
