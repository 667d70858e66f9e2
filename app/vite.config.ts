import react from "@vitejs/plugin-react";
import { defaultClientConditions, defineConfig, type Plugin } from "vite";
// By its path, since Node would look for the package's built files.
import { parsePoolFile } from "../clients/js/src/pool-file/index.js";

/** Any mint's will do, since the page takes an example's settings and not its amounts. */
const DECIMALS = 9;

/** Reads the example pool files as the page is built, so that it needs no TOML parser. */
const poolFiles: Plugin = {
  name: "pool-files",
  async transform(text, id) {
    if (!id.endsWith(".toml")) return null;
    const pool = await parsePoolFile(text, async () => DECIMALS, id);
    const json = JSON.stringify(pool, (key, value) => (key === "amount" ? undefined : value));
    return { code: `export default ${json}`, map: null };
  },
};

/** The mobile wallet library's windows ask another host for a font. They read well without it. */
const noWebFonts: Plugin = {
  name: "no-web-fonts",
  transform(text, id) {
    if (!id.includes("@solana-mobile/wallet-standard-mobile")) return null;
    return { code: text.replace(/<link [^>]*href="https:[^>]*>/g, ""), map: null };
  },
};

export default defineConfig({
  // Relative, so that the files work from any folder of any host.
  base: "./",
  plugins: [react(), poolFiles, noWebFonts],
  resolve: { conditions: ["uamm-source", ...defaultClientConditions] },
  server: { host: "127.0.0.1" },
  preview: { host: "127.0.0.1" },
  // The tests hold the script to its budget, which is in gzipped bytes.
  build: { chunkSizeWarningLimit: 750 },
});
