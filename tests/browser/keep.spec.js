// Links, saved studies and files: the user's work is never lost.

import { deflateSync } from "node:zlib";
import {
  acSwitch, button, copyLink, data, database, dollarsIn, downloaded, expect, expectCost, fromMenu, frozen, openExample,
  openScenario, outages, pickFile, plan, savedFile, showView, stored, studyName, test,
} from "./harness.js";

test.use({ permissions: ["clipboard-read", "clipboard-write"] });

const storedOutages = async (page) =>
  (await stored(page, "study/")).map((study) => study.scenario.event.max_outages).sort();
const oldKeys = (page) => page.evaluate(() => Object.keys(localStorage).filter((key) => key.startsWith("holdfast.study.")).sort());
const listed = (page) => page.getByRole("dialog").getByRole("listitem");

/** While `localStorage.full` is set, the database refuses all new text, as it does on a full disk. */
async function fillableStorage(page) {
  await page.addInitScript(() => {
    const { put } = IDBObjectStore.prototype;
    IDBObjectStore.prototype.put = function (...record) {
      if (localStorage.full) throw new DOMException("no room", "QuotaExceededError");
      return put.apply(this, record);
    };
  });
  await page.reload();
}

async function rename(page, name) {
  await studyName(page).click();
  await page.getByLabel("Name of this study").fill(name);
  await page.keyboard.press("Escape");
}

test("a link opens the same study, view and choices in a fresh profile", async ({ page, browser }) => {
  const scenario = await data("reference/ieee33-case3-k2/scenario.json");
  Object.assign(scenario.feeder.buses[9], { p_kw: 123.4, critical_share: 1 });
  await openScenario(page, scenario);
  await showView(page, "Play the attacker");
  await button(page, "Fail").click();
  await button(page, "Defend").click();
  await button(page, "Place").click();
  await expect(page.getByRole("table", { name: "Purchases" })).toContainText("Generator at bus 2");
  await button(page, "Attack").click();
  const damage = await dollarsIn(page.getByTestId("attack-cost"));
  const link = await copyLink(page);
  expect(link.length).toBeLessThan(2000);

  const other = await browser.newPage();
  await other.goto(link);
  expect(await dollarsIn(other.getByTestId("attack-cost"))).toBe(damage);
  expect(await savedFile(other)).toEqual(await savedFile(page));
  await other.close();
});

test("a link is solved afresh, and a later edit survives a reload", async ({ page, browser }) => {
  await outages(page).fill("2");
  const other = await browser.newPage();
  await other.goto(await copyLink(page));
  const expected = await data("reference/ieee33-case3-k2/expected.json");
  expectCost(await dollarsIn(other.getByTestId("total-cost")), expected.total_cost);
  await outages(other).fill("1");
  await expect(other).not.toHaveURL(/#/);
  await other.reload();
  await expect(outages(other)).toHaveValue("1");
  await other.close();
});

test("a bad link is explained and changes nothing", async ({ page, site }) => {
  await outages(page).fill("2");
  const link = await copyLink(page);
  await outages(page).fill("3");
  const bomb = deflateSync(Buffer.alloc(5_000_000, " ")).toString("base64url");
  const bad = [
    [link.slice(0, -200), "cut off"],
    [`${site.url}#1.bm90IGEgc3R1ZHk`, "damaged"],
    [`${site.url}#1.${bomb}`, "too large"],
    [link.replace("#1.", "#99."), "newer release"],
  ];
  for (const [address, cause] of bad) {
    await page.goto(address);
    await expect(page.getByRole("alert").last()).toContainText(cause);
    await expect(outages(page)).toHaveValue("3");
  }
});

test("a study too large for a link is offered as a file", async ({ page }) => {
  const scenario = await data("reference/ieee33-case3-k1/scenario.json");
  for (let index = 1; index <= 1500; index++) {
    const noise = Math.abs(Math.sin(index));
    scenario.feeder.buses.push({ id: `n${index}`, p_kw: noise });
    const from = index > 1 ? `n${index >> 1}` : "2";
    scenario.feeder.lines.push({ id: `l${index}`, from, to: `n${index}`, r_ohm: noise / 7, x_ohm: noise / 9 });
  }
  await openScenario(page, scenario);
  await button(page, "Copy link").click();
  await expect(page.getByRole("dialog")).toContainText("too large for a link");
  const { bytes } = await downloaded(page, () => button(page.getByRole("dialog"), "Save scenario file").click());
  expect(JSON.parse(bytes).feeder.buses).toHaveLength(1533);
});

test("the frozen link still opens", async ({ page, site }) => {
  await page.goto(`${site.url}#${(await frozen("link-1.txt")).trim()}`);
  await expect(page.getByRole("region", { name: "Score" })).toContainText("Line A-Mühle");
  await expect(page.getByRole("table", { name: "Purchases" })).toContainText("Generator at bus Mühle");
  await expect(acSwitch(page)).not.toBeChecked();
  expect(await savedFile(page)).toEqual(await data("frozen/scenario-1.json"));
});

test("a frozen link and saved study keep zones, regulators, capacitors and lumped names", async ({ page, site }) => {
  const scenario = await data("frozen/scenario-1-zones.json");
  await page.evaluate((text) => (localStorage["holdfast.study.1"] = text), await frozen("study-1-zones.json"));
  await studyName(page).click();
  await button(page.getByRole("dialog"), "Open").click();
  await expect(studyName(page)).toContainText(scenario.name);
  expect(await savedFile(page)).toEqual(scenario);

  await openExample(page, "Village (teaching)");
  await page.goto(`${site.url}#${(await frozen("link-1-zones.txt")).trim()}`);
  await expect(page.getByRole("region", { name: "Score" })).toContainText("Failed zone 1: 3 buses");
  await outages(page).fill("2");
  await expect.poll(() => storedOutages(page)).toContain(2);
  await page.reload();
  expect(await savedFile(page)).toEqual({ ...scenario, event: { ...scenario.event, max_outages: 2 } });
});

test("the frozen saved study still opens, beside ones that cannot be read", async ({ page }) => {
  await page.evaluate((text) => {
    localStorage["holdfast.study.1"] = text;
    localStorage["holdfast.study.2"] = text.replace('"version":1', '"version":99');
    localStorage["holdfast.study.3"] = "{";
  }, await frozen("study-1.json"));
  await studyName(page).click();
  await button(page.getByRole("dialog"), "Open").click();
  await showView(page, "Play the attacker");
  await expect(page.getByRole("region", { name: "Score" })).toContainText("Line A-Mühle");
  await expect(page.getByRole("table", { name: "Purchases" })).toContainText("New tie new tie");
  await expect(acSwitch(page)).not.toBeChecked();
  expect(await savedFile(page)).toEqual(await data("frozen/scenario-1.json"));
  expect(await oldKeys(page)).toEqual(["holdfast.study.2", "holdfast.study.3"]);
});

test("a frozen link and saved study keep the AC switch", async ({ page, site }) => {
  await page.evaluate((text) => (localStorage["holdfast.study.1"] = text), await frozen("study-1-ac.json"));
  await studyName(page).click();
  await button(page.getByRole("dialog"), "Open").click();
  await expect(acSwitch(page)).toBeChecked();
  await openExample(page, "Village (teaching)");
  await expect(acSwitch(page)).not.toBeChecked();
  await page.goto(`${site.url}#${(await frozen("link-1-ac.txt")).trim()}`);
  await expect(page.getByRole("region", { name: "Score" })).toContainText("Line A-Mühle");
  await expect(acSwitch(page)).toBeChecked();
});

test("the AC switch outlasts a reload and travels in a link, but is no part of the scenario", async ({ page, browser }) => {
  await openExample(page, "Village (teaching)");
  const scenario = await savedFile(page);
  await acSwitch(page).check();
  await page.reload();
  await expect(acSwitch(page)).toBeChecked();
  expect(await savedFile(page)).toEqual(scenario);
  const other = await browser.newPage();
  await other.goto(await copyLink(page));
  await expect(other.getByRole("region", { name: "Answer" })).toContainText("Holds under AC");
  await other.close();
  await acSwitch(page).uncheck();
  await expect(page).not.toHaveURL(/#/);
});

test("studies are saved by name and outlast examples, links and reloads", async ({ page, site }) => {
  await outages(page).fill("2");
  await rename(page, "North ward");
  await page.reload();
  await expect(studyName(page)).toContainText("North ward");
  await openExample(page, "IEEE 69-bus");
  await button(page, "Undo").click();
  await expect(outages(page)).toHaveValue("2");
  await page.goto(`${site.url}#${(await frozen("link-1.txt")).trim()}`);
  await expect(studyName(page)).not.toContainText("North ward");
  await page.reload();

  await studyName(page).click();
  const studies = page.getByRole("dialog").getByRole("listitem");
  await expect(studies).toHaveCount(2);
  await button(studies.filter({ hasText: "North ward" }), "Open").click();
  await expect(outages(page)).toHaveValue("2");
  await studyName(page).click();
  await button(page, "Make a copy").click();
  await expect(studies).toHaveCount(3);
  await button(page, "Delete North ward").click();
  await button(page, "Delete for good").click();
  await expect(studies).toHaveCount(2);
  await expect(studies.first()).toContainText("North ward (copy)");
});

test("two tabs on one study keep both versions", async ({ page, context, site }) => {
  await outages(page).fill("1");
  await expect.poll(() => storedOutages(page)).toEqual([1]);
  const second = await context.newPage();
  await second.goto(site.url);
  await expect(outages(second)).toHaveValue("1");
  await outages(second).fill("2");
  await expect.poll(() => storedOutages(page)).toEqual([2]);
  await outages(page).fill("3");
  await expect(page.getByText("both versions are kept")).toBeVisible();
  await expect.poll(() => storedOutages(page)).toEqual([2, 3]);
  const names = async () => (await stored(page, "study/")).map((study) => study.scenario.name).sort();
  await expect.poll(names).toEqual(["IEEE 33-bus", "IEEE 33-bus (version 2)"]);
  await second.reload();
  await expect(outages(second)).toHaveValue("2");
});

test("full storage is reported, keeps what was saved, and saving resumes once there is room", async ({ page }) => {
  await fillableStorage(page);
  await outages(page).fill("3");
  await expect.poll(() => storedOutages(page)).toEqual([3]);
  await page.evaluate(() => (localStorage.full = "yes"));
  await outages(page).fill("2");
  await expect(page.getByRole("alert")).toContainText("storage is full");
  const { bytes } = await downloaded(page, () => button(page, "Save as a file").click());
  expect(JSON.parse(bytes).event.max_outages).toBe(2);
  await outages(page).fill("5");
  await page.reload();
  await expect(outages(page)).toHaveValue("5");
  expect(await storedOutages(page)).toEqual([3]);
  await page.evaluate(() => delete localStorage.full);
  await outages(page).fill("1");
  await expect(page.getByRole("alert")).toHaveCount(0);
  await expect.poll(() => storedOutages(page)).toEqual([1]);
});

test("studies move out of localStorage whole, and only once the database has them", async ({ page }) => {
  const texts = await Promise.all(["study-1.json", "study-1-ac.json", "study-1-zones.json"].map(frozen));
  await fillableStorage(page);
  await showView(page, "Lesson");
  await page.addInitScript((texts) => {
    if (localStorage.prepared) return;
    texts.forEach((text, index) => (localStorage[`holdfast.study.${index}`] = text));
    sessionStorage.clear();
    Object.assign(localStorage, { "holdfast.open": "holdfast.study.1", full: "yes", prepared: "yes" });
  }, texts);
  await page.reload();
  await showView(page, "Overview");
  await expect(acSwitch(page)).toBeChecked();
  await studyName(page).click();
  await expect(listed(page)).toHaveCount(3);
  expect(await oldKeys(page)).toHaveLength(3);

  await page.evaluate(() => delete localStorage.full);
  await page.reload();
  await expect(acSwitch(page)).toBeChecked();
  await expect.poll(() => oldKeys(page)).toEqual([]);
  const moved = Object.entries(await database(page)).filter(([key]) => key.startsWith("study/"));
  expect(moved.map(([, text]) => text)).toEqual(texts);
});

test("more studies are kept than localStorage could hold, and the browser is asked to keep them", async ({ page }) => {
  await page.evaluate(() => (navigator.storage.persist = async () => (window.asked = true)));
  const scenario = await data("reference/small-1/scenario.json");
  scenario.feeder.buses[1].lumped = Array.from({ length: 20_000 }, (_, index) => `a bus with a long name, number ${index}`);
  for (let number = 1; number <= 9; number++) await openScenario(page, { ...scenario, name: `Large ${number}` });
  await expect.poll(() => page.evaluate(() => window.asked)).toBe(true);
  await page.reload();
  await studyName(page).click();
  await expect(listed(page)).toHaveCount(9);
  await expect(page.getByRole("alert")).toHaveCount(0);
  expect(Object.values(await database(page)).join("").length).toBeGreaterThan(6e6);
});

test("views and lesson steps are entries of the history, and Back undoes no edit", async ({ page, site }) => {
  const current = page.getByRole("navigation", { name: "Views" }).locator("[aria-current]");
  const step = page.getByRole("navigation", { name: "Lesson" }).locator("[aria-current]");
  await outages(page).fill("1");
  const total = await plan(page);
  await copyLink(page);
  await showView(page, "Edit");
  await showView(page, "Lesson");
  await button(page, "Next").click();
  await expect(page).toHaveURL(`${site.url}#lesson/2`);
  await page.goBack();
  await expect(step).toHaveAttribute("href", "#lesson/1");
  await page.goBack();
  await page.reload();
  await expect(current).toHaveText("Edit");
  await page.goBack();
  await expect(page).toHaveURL(site.url);
  expect(await dollarsIn(page.getByTestId("total-cost"))).toBe(total);
  await outages(page).fill("3");
  await page.goForward();
  await page.goBack();
  await expect(outages(page)).toHaveValue("3");

  for (const [typed, meant] of [["lesson/3.", 3], ["Lesson/4),", 4], ["lesson/2%20", 2], ["lesson", 1]]) {
    await page.goto(`${site.url}#${typed}`);
    await expect(step).toHaveAttribute("href", `#lesson/${meant}`);
  }
  await expect(page.getByRole("alert")).toHaveCount(0);
});

test("blocked storage is reported, and the page still solves", async ({ page }) => {
  await page.addInitScript(() => {
    const get = () => {
      throw new DOMException("denied", "SecurityError");
    };
    Object.defineProperties(window, { localStorage: { get }, sessionStorage: { get }, indexedDB: { get } });
  });
  await page.reload();
  await expect(page.getByRole("alert")).toContainText("storage is blocked");
  await outages(page).fill("1");
  expectCost(await plan(page), (await data("reference/ieee33-case3-k1/expected.json")).total_cost);
});

test("a bad file is refused by name and changes nothing", async ({ page }) => {
  await outages(page).fill("2");
  const before = await savedFile(page);
  await pickFile(page, JSON.stringify(before).replace('"p_kw"', '"p_kwh"'), "typo.json");
  await expect(page.getByRole("alert")).toContainText(/typo\.json was not opened[^]*p_kwh/);
  await pickFile(page, "\u0000\u0001", "noise.json");
  await expect(page.getByRole("alert").last()).toContainText("noise.json was not opened");
  expect(await savedFile(page)).toEqual(before);
});

test("names that look like markup or formulas stay text, in the page and its exports", async ({ page }) => {
  const markup = "<img src=x>";
  await openExample(page, "Village (teaching)");
  const village = JSON.stringify(await savedFile(page));
  await openScenario(page, JSON.parse(village.replaceAll("Hospital", markup).replaceAll("Farm", "=1+1").replace("Village", markup)));
  const total = await plan(page);
  await expect(page.getByRole("table", { name: "Areas" })).toContainText(markup);
  const exported = async (item) => (await downloaded(page, () => fromMenu(page, "Export", item))).bytes.toString();
  expectCost(JSON.parse(await exported("Results as JSON")).total_cost, total);
  const csv = await exported("Results as CSV");
  expect(csv).toContain("'=1+1");
  expect(csv).not.toMatch(/(^|,)"?=/m);
  expect(await exported("Diagram as SVG")).not.toContain("<img");
  for (const view of ["Edit", "Play the attacker", "Compare", "Overview"]) {
    await showView(page, view);
    await expect(page.locator("img[src=x]")).toHaveCount(0);
  }
  await studyName(page).click();
  await expect(page.getByRole("dialog").getByRole("listitem")).toContainText(markup);
  await expect(page.locator("img[src=x]")).toHaveCount(0);
});
