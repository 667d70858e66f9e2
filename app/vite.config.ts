import react from "@vitejs/plugin-react";
import { parse } from "smol-toml";
import { defaultClientConditions, defineConfig, type Plugin } from "vite";

/** Lets the page that creates pools import the example pool files. */
const toml: Plugin = {
  name: "toml",
  transform: (text, id) =>
    id.endsWith(".toml")
      ? { code: `export default ${JSON.stringify(parse(text))}`, map: null }
      : null,
};

export default defineConfig({
  // Relative, so that the files work from any folder of any host.
  base: "./",
  plugins: [react(), toml],
  resolve: { conditions: ["uamm-source", ...defaultClientConditions] },
  server: { host: "127.0.0.1" },
  preview: { host: "127.0.0.1" },
  // The tests hold the script to its budget, which is in gzipped bytes.
  build: { chunkSizeWarningLimit: 750 },
});
