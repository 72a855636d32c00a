// Ways into the editor, for its tests.

import { button, downloaded, fromMenu, showView } from "./harness.js";

export const parts = (page) => page.getByRole("group", { name: "Parts of the scenario" });
export const inspector = (page) => page.getByRole("region", { name: "Inspector" });
export const field = (page, label) => page.locator(".editor").getByLabel(label, { exact: true });
export const problems = (page) => page.locator(".problems");

export async function open(page, part) {
  await showView(page, "Edit");
  await button(parts(page), part).click();
}

export async function type(page, label, text) {
  await field(page, label).fill(text);
  await field(page, label).press("Enter");
}

export async function saved(page) {
  return JSON.parse((await downloaded(page, () => fromMenu(page, "File", "Save scenario file"))).bytes);
}
