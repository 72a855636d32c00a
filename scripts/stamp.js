// Trunk's post-build hook. It names the build by a hash of its files, moves the workers into a folder of that name,
// tells the page and the service worker about both, and writes the whole app once more as one file.

import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, readdirSync, renameSync, statSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { bundle } from "./bundle.js";

const site = process.env.TRUNK_STAGING_DIR;
if (!site) throw new Error("Trunk runs this script; use scripts/build.");

/** @returns {string[]} Every file of the site, by its relative address. */
const listFiles = () =>
  readdirSync(site, { recursive: true, encoding: "utf8" })
    .filter((name) => statSync(join(site, name)).isFile())
    .map((name) => name.replaceAll(sep, "/"))
    .sort();

/** @type {(name: string, placeholder: string, value: string) => void} */
const fill = (name, placeholder, value) => {
  const text = readFileSync(join(site, name), "utf8");
  if (!text.includes(placeholder)) throw new Error(`${name} lacks ${placeholder}`);
  writeFileSync(join(site, name), text.replace(placeholder, value));
};

// The comments of the page, its styles and its script are for readers of the source.
const COMMENTS = /<!--[^]*?-->|\/\*[^]*?\*\/|^ *\/\/ .*$/gm;
writeFileSync(join(site, "index.html"), readFileSync(join(site, "index.html"), "utf8").replace(COMMENTS, ""));

const hash = createHash("sha256");
for (const name of listFiles()) hash.update(name).update(readFileSync(join(site, name)));
const build = hash.digest("hex").slice(0, 16);

const folder = `workers-${build}`;
mkdirSync(join(site, folder));
for (const name of ["worker", "importer"].flatMap((binary) => [`${binary}.js`, `${binary}_bg.wasm`])) {
  renameSync(join(site, name), join(site, folder, name));
}
fill("index.html", "WORKER_FOLDER", folder);

// A saved result names the solver that found it by this.
const solver = createHash("sha256").update(readFileSync(join(site, folder, "worker_bg.wasm")));
fill("index.html", "SOLVER_HASH", solver.digest("hex").slice(0, 16));

/**
 * When the service worker fetches a file. The importer and the large icons are no part of the first view.
 * @type {(name: string) => "install" | "idle"}
 */
const when = (name) => (/\/importer|\.png$/.test(name) ? "idle" : "install");

/** @type {(name: string) => string} */
const integrity = (name) => `sha256-${createHash("sha256").update(readFileSync(join(site, name))).digest("base64")}`;

const assets = listFiles()
  .filter((name) => name !== "sw.js")
  .map((name) => ({
    path: name === "index.html" ? "" : name,
    integrity: /\.(js|wasm)$/.test(name) ? integrity(name) : undefined,
    when: when(name),
  }));
fill("sw.js", '{ name: "", assets: [] }', JSON.stringify({ name: build, assets }));

writeFileSync(join(site, "holdfast.html"), bundle(site, folder));
