import react from "@vitejs/plugin-react";
import { defaultClientConditions, defineConfig } from "vite";

export default defineConfig({
  // Relative, so that the files work from any folder of any host.
  base: "./",
  plugins: [react()],
  resolve: { conditions: ["uamm-source", ...defaultClientConditions] },
  server: { host: "127.0.0.1" },
  preview: { host: "127.0.0.1" },
  // The tests hold the script to its budget, which is in gzipped bytes.
  build: { chunkSizeWarningLimit: 750 },
});
