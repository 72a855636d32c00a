// Works the diagram as a user does: find a bus or line by name, then point at the place that the page shows.

import { expect } from "./harness.js";

export const diagram = (page) => page.getByTestId("diagram").first();

/** Where a "Bus" or a "Line" is on the screen. */
export async function locate(page, kind, id) {
  const find = page.getByRole("searchbox", { name: "Find a bus or line" }).first();
  await find.fill("");
  await find.fill(`${kind} ${id}`);
  await expect(page.locator(".diagram .tip strong")).toHaveText(`${kind} ${id}`);
  const place = await page.locator(".diagram .pin").evaluate((pin) => {
    pin.scrollIntoView({ block: "center" });
    const { x, y } = pin.getBoundingClientRect();
    return { x, y };
  });
  await find.blur();
  return place;
}

async function click(page, kind, id) {
  const { x, y } = await locate(page, kind, id);
  await page.mouse.click(x, y);
}

export const clickBus = (page, id) => click(page, "Bus", id);

export const clickLine = (page, id) => click(page, "Line", id);
