// Keeps one build of the site for use offline. scripts/stamp.js fills in BUILD.
//
// A page is always served its own build's files: each script and module has the build's or its own hash in its
// address, and a new build takes over only when the user accepts it or has closed every tab.

/** @typedef {{ path: string, integrity?: string, when: "install" | "idle" }} Asset */
/** @type {{ name: string, assets: Asset[] }} */
const BUILD = { name: "", assets: [] };

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const scope = worker.registration.scope;
// Sites under other paths of this origin share its caches.
const PREFIX = `holdfast ${scope} `;
const CACHE = PREFIX + BUILD.name;

/**
 * Fetches an asset and keeps it. A file of another build, as on a half-updated host, is refused.
 * @param {Asset} asset
 * @returns {Promise<Response>}
 */
async function keep({ path, integrity }) {
  const response = await fetch(scope + path, { integrity, cache: integrity ? "default" : "no-cache" });
  if (!response.ok) throw new Error(`${path}: status ${response.status}`);
  if (path === "" && !(await response.clone().text()).includes(BUILD.name)) throw new Error("another build's page");
  // The copy forgets any redirect, which browsers refuse in answer to a navigation. A full cache is no reason to fail
  // a request, but it does fail an installation.
  const stored = (await caches.open(CACHE)).put(scope + path, new Response(response.clone().body, response));
  await (worker.serviceWorker?.state === "activated" ? stored.catch(() => {}) : stored);
  return response;
}

/** @type {(wanted: (asset: Asset) => boolean) => Promise<void>} */
const keepAll = async (wanted) => {
  const cache = await caches.open(CACHE);
  await Promise.all(BUILD.assets.filter(wanted).map(async (asset) => (await cache.match(scope + asset.path)) ?? keep(asset)));
};

/** @returns {Promise<string[]>} */
const otherCaches = async () => (await caches.keys()).filter((name) => name.startsWith(PREFIX) && name !== CACHE);

/** @type {(path: string) => string} */
const fileName = (path) => path.slice(path.lastIndexOf("/") + 1);

/** Keeps what the page needs, and the importer if it worked offline under the last build. */
async function install() {
  const kept = await Promise.all((await otherCaches()).map(async (name) => (await caches.open(name)).keys()));
  const used = new Set(kept.flat().map((request) => fileName(request.url)));
  await keepAll((asset) => asset.when === "install" || used.has(fileName(asset.path)));
}

/** Drops other builds, unless another tab may still be running one or one is on its way in. */
async function tidy() {
  const tabs = await worker.clients.matchAll({ type: "window" });
  if (tabs.length > 1 || worker.registration.installing || worker.registration.waiting) return;
  await Promise.all((await otherCaches()).map((name) => caches.delete(name)));
}

/** @type {(request: Request) => Promise<Response>} */
const respond = async (request) => {
  const path = request.url.slice(scope.length).replace(/[?#].*/, "").replace(/^index\.html$/, "");
  const asset = BUILD.assets.find((asset) => asset.path === path);
  if (!asset) return (await caches.match(request)) ?? fetch(request);
  return (await caches.match(scope + path, { cacheName: CACHE })) ?? keep(asset).catch(() => fetch(request));
};

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(worker.clients.claim()));

worker.addEventListener("fetch", (event) => {
  if (event.request.method === "GET" && event.request.url.startsWith(scope)) event.respondWith(respond(event.request));
});

worker.addEventListener("message", (event) => {
  if (event.data === "take over") event.waitUntil(worker.skipWaiting());
  if (event.data === "loaded") event.waitUntil(tidy());
  if (event.data === "idle") event.waitUntil(keepAll((asset) => asset.when === "idle"));
});
