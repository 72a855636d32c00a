// Turns the built site into one page that needs no other file. `public/launch.js` unpacks what is packed here.

import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";

/**
 * @param {string} site The built site's folder.
 * @param {string} workers The name of the workers' folder in it.
 * @returns {string} The text of `holdfast.html`.
 */
export function bundle(site, workers) {
  /** @type {(name: string) => Buffer} */
  const read = (name) => readFileSync(join(site, name));
  /** @type {(type: string, name: string) => string} */
  const dataUrl = (type, name) => `data:${type};base64,${read(name).toString("base64")}`;
  /** @type {(id: string, name: string) => string} */
  const packed = (id, name) =>
    `<script type="application/gzip" id="${id}">${gzipSync(read(name), { level: 9 }).toString("base64")}</script>\n`;
  /** @type {(pattern: RegExp) => string} */
  const find = (pattern) => {
    const [name, ...others] = readdirSync(site).filter((name) => pattern.test(name));
    if (!name || others.length > 0) throw new Error(`the site needs just one file like ${pattern}`);
    return name;
  };

  let page = read("index.html").toString();
  /** @type {(pattern: RegExp, by: (found: string) => string) => void} */
  const replace = (pattern, by) => {
    if (page.search(pattern) < 0) throw new Error(`index.html has nothing like ${pattern}`);
    page = page.replace(pattern, by);
  };
  replace(/<link rel="(?:apple-touch-icon|manifest|modulepreload|preload)"[^>]*>/g, () => "");
  replace(/<meta name="holdfast-workers"[^>]*>/, () => "");
  replace(/<script type="module"[^]*?<\/script>/, () => "");
  replace(/default-src 'self'/, () => "default-src");
  replace(/"icon\.svg"/g, () => `"${dataUrl("image/svg+xml", "icon.svg")}"`);
  replace(/<\/body>/, (end) => {
    const files = readdirSync(join(site, workers)).map((name) => packed(name, join(workers, name)));
    const start = [
      `import start from "${dataUrl("text/javascript", find(/^app\b.*\.js$/))}";`,
      'await start({ module_or_path: holdfast.compile("app_bg.wasm") });',
    ];
    return `${packed("app_bg.wasm", find(/^app.*\.wasm$/))}${files.join("")}<script type="module">${start.join("\n")}</script>\n${end}`;
  });
  return page;
}
