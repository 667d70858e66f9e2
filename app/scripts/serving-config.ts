import type { Plugin, PreviewServer, ViteDevServer } from "vite";
import type { Localnet } from "./localnet";

/** Has Vite's servers answer `config.json` with the addresses of a running local network. */
export function servingConfig({ rpcUrl, programId }: Localnet): Plugin {
  const serve = (server: ViteDevServer | PreviewServer): void => {
    server.middlewares.use("/config.json", (_request, response) => {
      response
        .setHeader("Content-Type", "application/json")
        .end(JSON.stringify({ rpcUrl, programId }));
    });
  };
  return { name: "uamm-local-config", configureServer: serve, configurePreviewServer: serve };
}
