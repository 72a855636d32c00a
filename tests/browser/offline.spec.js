// The service worker: offline use, redeploys, and the size of a first visit.

import { execFileSync } from "node:child_process";
import { appendFileSync, cpSync, readFileSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { button, expect, expectCost, fromMenu, openExample, plan, studyName, test } from "./harness.js";
import { serve } from "./server.js";

const controlled = (page) => expect.poll(() => page.evaluate(() => !!navigator.serviceWorker.controller)).toBe(true);
const build = (page) => page.locator("meta[name=holdfast-workers]").getAttribute("content");
const workerFolder = (root) => readdirSync(root).find((name) => name.startsWith("workers-"));

/** Writes a later build to `root`: the same site with a changed worker, stamped as Trunk would stamp it. */
function laterBuild(root) {
  cpSync("dist", root, { recursive: true });
  const folder = workerFolder(root);
  for (const name of readdirSync(join(root, folder))) renameSync(join(root, folder, name), join(root, name));
  rmSync(join(root, folder), { recursive: true });
  rmSync(join(root, "holdfast.html"));
  appendFileSync(join(root, "worker.js"), "\nself.later = true;\n");
  const page = readFileSync("dist/index.html", "utf8").replace(folder, "WORKER_FOLDER");
  writeFileSync(join(root, "index.html"), page.replace(/(holdfast-solver" content=")\w+/, "$1SOLVER_HASH"));
  cpSync("public/sw.js", join(root, "sw.js"));
  execFileSync(process.execPath, ["scripts/stamp.js"], { env: { ...process.env, TRUNK_STAGING_DIR: root } });
  return root;
}

/** Solves in a worker that starts now, and checks that it is of the page's own build. */
async function expectOwnWorker(page, later) {
  await button(page, "Compare").click();
  const [worker] = await Promise.all([page.waitForEvent("worker"), button(page, "Compare cases").click()]);
  await expect(page.getByTestId("case-total")).toHaveCount(3);
  expect(await worker.evaluate(() => self.later ?? false)).toBe(later);
}

test("after one visit the site reloads and solves with no network", async ({ page, context, site }) => {
  await controlled(page);
  site.close();
  await context.setOffline(true);
  await page.reload();
  expectCost(await plan(page), 86_720);
  await page.goto(`${site.url}index.html?from=mail#lesson/2`);
  await expect(page.getByTestId("lesson-cost")).toHaveText("$0");
});

test("after a longer visit a feeder is imported with no network", async ({ page, context, site }) => {
  await controlled(page);
  await page.clock.install();
  await page.reload();
  const importerFilesKept = async () => {
    await page.clock.fastForward(30_000);
    return page.evaluate(async () => {
      const kept = await (await caches.open((await caches.keys())[0])).keys();
      return kept.filter(({ url }) => url.includes("/importer")).length;
    });
  };
  await expect.poll(importerFilesKept).toBe(2);
  site.close();
  await context.setOffline(true);
  await fromMenu(page, "File", "Import a feeder…");
  await page.getByTestId("import-files").setInputFiles("tests/data/import/harbour.m");
  await expect(page.getByRole("dialog")).toContainText("470 kvar");
});

test("a redeploy is offered, and each tab keeps to one build", async ({ page, context, site }, { outputDir }) => {
  await controlled(page);
  await openExample(page, "Village (teaching)");
  const old = await build(page);
  site.root = laterBuild(outputDir);
  await page.reload();
  await expect(page.getByText("A new version of Holdfast is ready")).toBeVisible();
  expect(await build(page)).toBe(old);

  const second = await context.newPage();
  await second.goto(site.url);
  await button(second, "Update").click();
  await expect.poll(() => build(second)).toBe(workerFolder(site.root));
  await expect(studyName(second)).toContainText("Village");
  await expectOwnWorker(second, true);
  await second.close();

  await expectOwnWorker(page, false);
  await button(page, "Update").click();
  await expect.poll(() => build(page)).not.toBe(old);
  await expect.poll(() => page.evaluate(async () => (await caches.keys()).length)).toBe(1);
  await expect(page.getByText("A new version")).toHaveCount(0);
});

test("a half-finished redeploy is not taken", async ({ page, site }, { outputDir }) => {
  await controlled(page);
  site.root = laterBuild(outputDir);
  writeFileSync(join(site.root, workerFolder(site.root), "worker_bg.wasm"), "cut short");
  const state = await page.evaluate(async () => {
    const { installing } = await (await navigator.serviceWorker.ready).update();
    while (installing?.state === "installing") await new Promise((changed) => (installing.onstatechange = changed));
    return installing?.state;
  });
  expect(state).toBe("redundant");
  await page.reload();
  await openExample(page, "Village (teaching)");
  expect(await plan(page)).toBeGreaterThan(0);
  await expect(page.getByText("A new version")).toHaveCount(0);
});

test("the content security policy binds the page and its workers", async ({ page }) => {
  const elsewhere = await serve();
  const other = await page.context().browser().newPage();
  await other.goto(page.url());
  await expect.poll(() => other.workers().length).toBe(1);
  const attempt = async (address) => {
    const fetched = await fetch(address, { mode: "no-cors" }).then(() => "fetched", () => "refused");
    // A timer runs its code outside the debugger's exemption.
    const evaluated = await new Promise((later) => setTimeout(later)).then(() => eval("'evaluated'")).catch(() => "refused");
    return [fetched, evaluated];
  };
  for (const scope of [other, other.workers()[0]]) {
    expect(await scope.evaluate(attempt, elsewhere.url)).toEqual(["refused", "refused"]);
  }
  expect(elsewhere.served).toEqual([]);
  await other.close();
  elsewhere.close();
});

test("the manifest makes the site installable", async ({ page, context }) => {
  await controlled(page);
  const devtools = await context.newCDPSession(page);
  const { errors, data } = await devtools.send("Page.getAppManifest");
  expect(errors).toEqual([]);
  expect(JSON.parse(data).icons.map((icon) => icon.sizes)).toEqual(expect.arrayContaining(["192x192", "512x512"]));
  const { installabilityErrors } = await devtools.send("Page.getInstallabilityErrors");
  expect(installabilityErrors.filter(({ errorId }) => errorId !== "in-incognito")).toEqual([]);
});

test("the first view and the first solve take under 1,600 kB gzipped", async ({ page, site }) => {
  // The importer follows later, by a timer that a busy machine could reach before the solve ends.
  await controlled(page);
  const files = new Set(site.served);
  expect([...files].filter((name) => name.includes("importer"))).toEqual([]);
  await plan(page);
  for (const name of site.served.filter((name) => !name.includes("importer"))) files.add(name);
  const bytes = [...files].reduce((sum, name) => sum + gzipSync(readFileSync(join("dist", name))).length, 0);
  console.log(`First view and first solve: ${Math.round(bytes / 1000)} kB gzipped`);
  expect(bytes).toBeLessThan(1_600_000);
});
