import { defineConfig } from "@playwright/test";

export default defineConfig({ workers: 1, timeout: 240_000, expect: { timeout: 90_000 }, reporter: "list", outputDir: "../../test-results" });
