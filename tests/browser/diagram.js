// Works the diagram as a user does: find a bus or line by name, then point at the place that the page shows.

import { expect } from "./harness.js";

export const diagram = (page) => page.getByTestId("diagram").first();

/** Where a "Bus" or a "Line" is on the screen (`x`, `y`) and on the canvas (`left`, `top`). */
export async function locate(page, kind, id) {
  const find = page.getByRole("searchbox", { name: "Find a bus or line" }).first();
  await find.fill(`${kind} ${id}`);
  await expect(page.locator(".diagram .tip strong")).toHaveText(`${kind} ${id}`);
  const place = await page.locator(".diagram .pin").evaluate((pin) => {
    pin.scrollIntoView({ block: "center" });
    const { x, y } = pin.getBoundingClientRect();
    return { x, y, left: parseFloat(pin.style.left), top: parseFloat(pin.style.top) };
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

/** `scenario` on a feeder of `size` buses, in runs of 25 that branch off one another. */
export function branching(scenario, size) {
  const buses = Array.from({ length: size }, (_, index) => ({ id: `${index + 1}`, p_kw: 1 + (index % 7) }));
  buses[0] = { id: "1", substation: true };
  const lines = buses.slice(1).map(({ id }) => {
    const from = `${id % 25 === 0 ? Math.floor(id / 3) : id - 1}`;
    return { id: `${from}-${id}`, from, to: id, r_ohm: 0.01, x_ohm: 0.01 };
  });
  return { ...scenario, name: `${size} buses`, feeder: { base_kv: 12, buses, lines } };
}
