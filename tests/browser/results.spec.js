// Results last, and a plan that travels is never taken on trust.

import {
  button, copyLink, countQuestions, data, database, dollarsIn, expect, expectCost, figure, frozen, openExample, openScenario,
  outages, pickFile, plan, report, savedFile, showView, stored, studyName, test,
} from "./harness.js";

test.use({ permissions: ["clipboard-read", "clipboard-write"] });

const total = (page) => dollarsIn(page.getByTestId("total-cost"));
const stale = (page) => page.getByText("This result is stale.");
const received = (page) => page.getByTestId("received");
const optimum = async (k) => (await data(`reference/ieee33-case3-k${k}/expected.json`)).total_cost;

async function explained(page) {
  await button(page, "Why").click();
  await expect(page.getByTestId("why")).toBeVisible();
  await expect(button(page, "Stop explaining")).toHaveCount(0);
}

test("a result and its reasons outlast a reload, a copy and another study, with no new solve", async ({ page, site }) => {
  await outages(page).fill("2");
  await plan(page);
  await explained(page);
  const questions = await countQuestions(page);
  await page.reload();
  expectCost(await total(page), await optimum(2));
  await expect(page.getByRole("region", { name: "Answer" })).toContainText("Proven optimal");
  await explained(page);

  await studyName(page).click();
  await button(page, "Make a copy").click();
  await page.keyboard.press("Escape");
  expectCost(await total(page), await optimum(2));
  await openExample(page, "Village (teaching)");
  await expect(page.getByTestId("total-cost")).toHaveCount(0);
  await button(page, "Undo").click();
  expectCost(await total(page), await optimum(2));
  expect(await questions()).toBe(0);

  await page.goto("about:blank");
  await page.goto(site.url);
  await expect(studyName(page)).toContainText("(copy)");
  expectCost(await total(page), await optimum(2));
  await expect(stale(page)).toHaveCount(0);
  expect(await questions()).toBe(0);
});

test("a result goes stale only when its inputs change, and Undo finds the one before", async ({ page }) => {
  await outages(page).fill("1");
  await plan(page);
  await button(page, "Undo").click();
  await button(page, "Redo").click();
  await page.getByRole("checkbox", { name: "Demand response" }).uncheck();
  await expect(stale(page)).toBeVisible();
  expect(await plan(page)).toBeGreaterThan(await optimum(1));
  await button(page, "Undo").click();
  await expect(stale(page)).toHaveCount(0);
  expectCost(await total(page), await optimum(1));

  await outages(page).fill("3");
  await page.reload();
  await expect(stale(page)).toBeVisible();
  await outages(page).fill("1");
  await expect(stale(page)).toHaveCount(0);
  const relabelled = { ...(await savedFile(page)), name: "In euros", currency: "€" };
  relabelled.feeder.buses[3].x += 1;
  await openScenario(page, relabelled);
  await expect(page.getByTestId("total-cost")).toContainText("€");
  await expect(page.locator("main")).not.toContainText("$");
});

test("an example keeps its result, its cases and its sweep", async ({ page }) => {
  await openExample(page, "Village (teaching)");
  const solved = await plan(page);
  await showView(page, "Compare");
  await button(page, "Compare cases").click();
  await expect(page.getByTestId("case-total")).toHaveCount(3);
  await showView(page, "Trade-offs");
  await button(page, "Sweep").click();
  await expect(button(page, "Stop")).toBeDisabled();
  const points = await button(page, "Open").count();
  const questions = await countQuestions(page);
  await page.reload();
  await expect(button(page, "Open")).toHaveCount(points);
  await showView(page, "Overview");
  expect(await total(page)).toBe(solved);
  expect(await questions()).toBe(0);
  await showView(page, "Compare");
  await expect(page.getByTestId("case-total")).toHaveCount(3);
  expect(await stored(page, "study/")).toEqual([]);
});

test("frozen results and pins still open, marked as another solver's until solved again", async ({ page }) => {
  const records = JSON.parse(await frozen("database-1.json"));
  await database(page, records);
  await studyName(page).click();
  await button(page.getByRole("dialog"), "Open").click();
  const mark = "saved by another version of the solver";
  const saved = await total(page);
  await expect(page.getByText(mark)).toBeVisible();
  await explained(page);
  await expect(await report(page)).toContainText(mark);
  await showView(page, "Trade-offs");
  await expect(page.locator("main").getByText(mark)).toBeVisible();
  await showView(page, "Compare");
  await expect(page.getByText("From another solver version")).toHaveCount(3);
  await button(page, "Your plans").click();
  await page.getByLabel("Show Solved").check();
  await page.getByLabel("Show By hand").check();
  await expect(page.getByText("From another solver version")).toHaveCount(2);
  await showView(page, "Overview");
  expectCost(await plan(page), saved);
  await expect(page.locator("main").getByText(mark)).toHaveCount(0);
  const other = await page.context().newPage();
  await other.addInitScript(() => (sessionStorage["holdfast.open"] = "village"));
  await other.goto(page.url());
  await expect(received(other)).toContainText("more than the optimum");
});

test("a link's plan shows at once, and is proven only by a solve here", async ({ page, browser }) => {
  await outages(page).fill("2");
  await plan(page);
  const link = await copyLink(page);
  expect(link.length).toBeLessThan(2000);
  const other = await browser.newPage({ serviceWorkers: "block" });
  let release;
  const held = new Promise((resolve) => (release = resolve));
  await other.route("**/worker_bg.wasm", (route) => held.then(() => route.continue()));
  await other.goto(link);
  await expect(received(other)).toContainText("Not verified");
  expectCost(await dollarsIn(received(other).locator(".total")), await optimum(2));
  await expect(other.locator("main")).not.toContainText(/proven/i);
  release();
  await expect(received(other)).toContainText("is verified");
  await expect(other.getByRole("region", { name: "Answer" })).toContainText("Proven optimal");
  await outages(other).fill("1");
  await expect(received(other)).toHaveCount(0);
  await other.close();
});

test("a file's plan is checked, whatever it claims", async ({ page }) => {
  await outages(page).fill("2");
  await plan(page);
  const file = await savedFile(page, "Save with its plan");
  expect((await savedFile(page)).plan).toBeUndefined();
  const { generators } = file.plan.purchases;
  const sent = (change) => pickFile(page, { ...file, plan: { ...file.plan, ...change } });

  await sent({ total_cost: 1 });
  await expect(received(page)).toContainText("The sender's figure was $1 a year.");
  await expect(received(page)).toContainText("the same as the optimum");
  await sent({ purchases: { generators: generators.slice(1) } });
  await expect(received(page)).toContainText("a year more than the optimum");
  await sent({ purchases: { generators: [{ bus: "8", kw: 9000 }] } });
  await expect(received(page)).toContainText("a size that is not offered");
  await sent({ purchases: { generators: [{ bus: "<b>nowhere</b>", kw: 100 }] } });
  await expect(received(page)).toContainText(/could not be verified.*<b>nowhere<\/b>/);
  await expect(received(page)).not.toContainText(/proven/i);
  await sent({ status: "optimal" });
  await expect(page.getByRole("alert").last()).toContainText("plan.status");
  await sent({});
  await expect(received(page)).toContainText("is verified");
});

test("a frozen link and file keep their plan", async ({ page, site }) => {
  await page.goto(`${site.url}#${(await frozen("link-1-plan.txt")).trim()}`);
  await expect(received(page)).toContainText(/is verified|the same as the optimum/);
  await openExample(page, "IEEE 69-bus");
  await expect(received(page)).toHaveCount(0);
  await pickFile(page, await frozen("scenario-1-plan.json"));
  await expect(received(page)).toContainText(/is verified|the same as the optimum/);
  await expect(page.getByTestId("total-cost")).toContainText("€");
});

test("a received plan outlasts a reload until it is dismissed, and one over the cap has no total", async ({ page }) => {
  const file = JSON.parse(await frozen("scenario-1-plan.json"));
  file.plan.purchases.generators.pop();
  await pickFile(page, file);
  await expect(received(page)).toContainText("more than the optimum");
  await page.reload();
  await expect(received(page)).toContainText("more than the optimum");
  await button(page, "Dismiss the received plan").click();
  await page.reload();
  await expect(page.getByTestId("total-cost")).toBeVisible();
  await expect(received(page)).toHaveCount(0);

  await pickFile(page, { ...file, event: { ...file.event, max_critical_loss_kwh: 0 } });
  await expect(received(page)).toContainText(/Breaks the cap.*another may lose more/);
  await expect(received(page)).not.toContainText("a year");
});

async function planLoosely(page) {
  await button(page, "Solver").click();
  await page.getByLabel("Gap that counts as proof").selectOption({ label: "5.00%" });
  await page.keyboard.press("Escape");
  await plan(page);
}

test("a looser answer is shown with its gap, but displaces no saved proof, from any tab", async ({ page, context, site }) => {
  const second = await context.newPage();
  await second.goto(site.url);
  await expect(button(second, "Plan")).toBeVisible();
  const pin = async () => {
    await button(page, "Pin to compare").click();
    await button(page, "Pin").click();
  };
  const best = await plan(page);
  await pin();
  await planLoosely(page);
  await planLoosely(second);
  await pin();
  await showView(page, "Compare");
  await expect(page.locator(".outcome .help")).toHaveText([/^Gap (0|under 0.01)%/, /^Gap \d\.\d\d%/]);
  await button(page, "Open").last().click();
  await expect(page.getByRole("region", { name: "Answer" })).toContainText(/gap \d\.\d\d%/);
  await page.waitForTimeout(1000);
  await page.reload();
  expect(await total(page)).toBe(best);
  await expect(page.getByRole("region", { name: "Answer" })).toContainText(/gap (0|under 0.01)%/);
});

test("a tab that solves an older revision takes no result from the newer", async ({ page, context, site }) => {
  await outages(page).fill("1");
  await expect.poll(() => stored(page, "study/")).toHaveLength(1);
  const second = await context.newPage();
  await second.goto(site.url);
  await outages(second).fill("3");
  await plan(second);
  await expect.poll(() => stored(page, "result/")).not.toHaveLength(0);
  await plan(page);
  await expect(page.getByText("both versions are kept")).toBeVisible();
  for (const [tab, k] of [[page, 1], [second, 3]]) {
    await tab.reload();
    expectCost(await total(tab), await optimum(k));
    await expect(stale(tab)).toHaveCount(0);
  }
});

for (const leaving of ["the page", "the study"]) {
  test(`leaving ${leaving} during a solve keeps the best plan so far`, async ({ page }) => {
    await openScenario(page, await data("hard/case70da-k2.json"));
    await button(page, "Plan").click();
    await expect(figure(page.getByTestId("live-bounds"), "Best so far, a year")).toContainText("$");
    if (leaving === "the study") {
      await openExample(page, "Village (teaching)");
      await expect.poll(() => stored(page, "result/")).toHaveLength(1);
      await button(page, "Undo").click();
    }
    await page.reload();
    await expect(page.getByRole("region", { name: "Answer" })).toContainText("Stopped, gap");
  });
}
