// The helpers of a long solve: further workers, which come and go with it.

import { button, data, endlessStudy, expect, expectCost, openScenario, plan, test } from "./harness.js";

/** The workers of one long solve. */
const members = (page) => page.evaluate(() => Math.min(navigator.hardwareConcurrency, 8));

test.beforeEach(async ({ page }) => test.skip((await members(page)) < 2, "with one core there are no helpers"));

async function planForLong(page) {
  await openScenario(page, await endlessStudy());
  await button(page, "Plan").click();
  await expect.poll(() => page.workers().length).toBe(await members(page));
}

test("helpers share a long solve, prove the same cost, and are gone after it", async ({ page }) => {
  await page.evaluate(() => {
    const { postMessage } = Worker.prototype;
    self.senders = new Set();
    Worker.prototype.postMessage = function (message, ...rest) {
      // The first worker to hear from a helper leads the plan. The one that explains it has helpers of its own.
      if (Array.isArray(message) && message[0] > 0 && (self.lead ??= this) === this) self.senders.add(message[0]);
      postMessage.call(this, message, ...rest);
    };
  });
  await openScenario(page, await data("reference/ieee33-case3-k5/scenario.json"));
  await expect.poll(() => page.workers().length).toBe(1);
  const started = [];
  page.on("worker", (worker) => started.push(worker));
  expectCost(await plan(page), (await data("reference/ieee33-case3-k5/expected.json")).total_cost);
  await expect(page.getByRole("region", { name: "Answer" })).toContainText("Proven optimal");
  expect(await page.evaluate(() => self.senders.size)).toBe((await members(page)) - 1);
  // A worker that starts later explains the plan.
  const helpers = started.slice(0, (await members(page)) - 1);
  await expect.poll(() => page.workers().filter((worker) => helpers.includes(worker)).length).toBe(0);
});

test("helpers share the points of a sweep, and the last one leads a crew of its own", async ({ page }) => {
  const scenario = await data("reference/ieee33-case3-k5/scenario.json");
  const started = [];
  page.on("worker", (worker) => started.push(worker));
  const values = [4, 5, 3, 2];
  const { points } = await page.evaluate(
    (request) =>
      new Promise((resolve, reject) => {
        const onMessage = (text) => {
          const message = JSON.parse(text);
          if (message === "Ready") solver.post(JSON.stringify(request));
          else if (message.Reply) resolve(message.Reply.Ok.Sweep);
        };
        const solver = self.holdfast.launch("worker", onMessage, reject);
      }),
    [scenario, { gap: 1e-4, method: "fast", solver: "microlp" }, { Sweep: { axis: "outages", values } }],
  );
  expect(points.map(({ value, report }) => [value, report.status])).toEqual([2, 3, 4, 5].map((k) => [k, "optimal"]));
  for (const { value, report } of points.slice(2)) {
    expectCost(report.total_cost, (await data(`reference/ieee33-case3-k${value}/expected.json`)).total_cost);
  }
  expect(started.length).toBeGreaterThanOrEqual(2 * (await members(page)));
  await expect.poll(() => page.workers().filter((worker) => started.slice(1).includes(worker)).length).toBeLessThan(2);
});

test("Stop ends the helpers too", async ({ page }) => {
  await planForLong(page);
  const crew = page.workers();
  await button(page, "Stop").click();
  await expect.poll(() => page.workers().filter((worker) => crew.includes(worker)).length).toBe(0);
});

test("a browser that starts no more workers still solves", async ({ page }) => {
  await expect.poll(() => page.workers().length).toBe(1);
  await page.evaluate(() => {
    self.Worker = function () {
      throw new Error("no more workers");
    };
  });
  await openScenario(page, await data("reference/ieee33-case3-k5/scenario.json"));
  expectCost(await plan(page), (await data("reference/ieee33-case3-k5/expected.json")).total_cost);
});

test("a helper that dies ends the solve with a message", async ({ page }) => {
  await planForLong(page);
  await page.workers().at(-1).evaluate(() => {
    setTimeout(() => {
      throw new Error("out of memory");
    });
  });
  await expect(page.getByText("The calculation stopped unexpectedly")).toBeVisible();
});
