// The keyboard keeps its place, and is led to what needs mending.

import { clickBus, clickLine, diagram } from "./diagram.js";
import { field, inspector, open, type } from "./editor.js";
import { button, expect, showView, test } from "./harness.js";

const step = (page) => page.locator("[aria-current=step]");

test("“Go to the editor” lands in the field at fault", async ({ page }) => {
  const leads = async (label, warning) => {
    await open(page, "Load prices");
    await showView(page, "Overview");
    await expect(page.locator(".remedy", { hasText: "Go to the editor" })).toContainText(warning);
    await button(page, "Go to the editor").click();
    await expect(field(page, label)).toBeFocused();
    await expect(field(page, label)).toBeInViewport();
    await button(page, "Undo").click();
  };
  for (const [part, label, text, target, warning] of [
    ["Generators", "Discount rate (%)", "150", null, "Discount rate: Must be from 0 to 100%"],
    ["Event", "Length (h) of period 3", "0", null, "Length of period 3"],
    ["Buses", "Load (kW) of bus 30", "-1", "Load (kW)", "Load of bus 30"],
    ["Lines", "Rating (kVA) of line 2-3", "10", "Rating (kVA)", "over the limit"],
    ["General", "Lowest voltage (p.u.)", "0.98", null, "outside the voltage band"],
  ]) {
    await open(page, part);
    await type(page, label, text);
    await leads(target ?? label, warning);
  }
  await open(page, "Buses");
  await field(page, "Substation of bus 1").uncheck();
  await leads("Substation of bus 1", "There is no substation");
});

test("a clicker's keys turn the lesson's steps, unless what is in focus uses them", async ({ page }) => {
  await showView(page, "Lesson");
  for (const [key, title] of [
    ["PageUp", "A line fails"],
    ["ArrowRight", "Ties help"],
    ["PageDown", "A microgrid"],
    ["ArrowLeft", "Ties help"],
    ["PageUp", "A line fails"],
  ]) {
    await page.keyboard.press(key);
    await expect(step(page)).toHaveText(title);
  }
  await diagram(page).press("ArrowRight");
  await page.getByLabel("Find a bus or line").press("ArrowRight");
  await button(page, "Next").press("PageDown");
  await expect(step(page)).toHaveText("Ties help");
  await showView(page, "Edit");
  await page.keyboard.press("PageDown");
  await expect(inspector(page)).toBeVisible();
});

test("a button that disables itself keeps the focus, and does no more", async ({ page }) => {
  await showView(page, "Lesson");
  await button(page, "Next").focus();
  for (let presses = 0; presses < 7; presses++) await page.keyboard.press("Enter");
  await expect(button(page, "Next")).toBeDisabled();
  await expect(button(page, "Next")).toBeFocused();
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.press("Enter");
  await expect(step(page)).toHaveText("The optimum");
});

test("a button that goes hands the focus to the part of the page that it was in", async ({ page }) => {
  const expectFocusIn = (part) => expect(page.locator(`${part}:focus-within`)).toHaveCount(1);
  await showView(page, "Lesson");
  await button(page, "Try it yourself").press("Enter");
  await expect(page.getByTestId("attack-cost")).toBeVisible();
  await expectFocusIn("main");

  await open(page, "Event");
  await button(page, "Remove period 2").press("Enter");
  await expect(button(page, "Remove period 2")).toHaveCount(0);
  await expectFocusIn(".steps");

  await open(page, "Diagram");
  await clickBus(page, "Farm");
  await button(page, "Remove bus").press("Enter");
  await expectFocusIn(".inspector");
  await button(page, "Dismiss").last().press("Enter");
  await expectFocusIn(":is(main, .toasts)");
});

test("a name that holds its noun is not given it twice", async ({ page }) => {
  await open(page, "Diagram");
  await clickLine(page, "17-18");
  await type(page, "Name", "Line.a");
  await expect(inspector(page).getByRole("heading")).toHaveText("Line.a");
  await clickBus(page, "18");
  await type(page, "Name", "bus2052");
  await expect(inspector(page).getByRole("heading")).toHaveText("bus2052");
  await type(page, "Name", "Bus 148");
  await button(page, "Remove bus").click();
  await expect(page.getByText("Removed bus 148 and 2 lines")).toBeVisible();
});
