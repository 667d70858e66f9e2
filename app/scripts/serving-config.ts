import type { Plugin, PreviewServer, ViteDevServer } from "vite";
import type { Localnet } from "../../clients/js/scripts/localnet";

/** Has Vite's servers answer `config.json` with the addresses of a running local network. */
export function servingConfig({ rpcUrl, programId, madeUpHistoryUntil }: Localnet): Plugin {
  const config = { rpcUrl, programId, madeUpHistoryUntil: madeUpHistoryUntil ?? undefined };
  const serve = (server: ViteDevServer | PreviewServer): void => {
    server.middlewares.use("/config.json", (_request, response) => {
      response.setHeader("Content-Type", "application/json").end(JSON.stringify(config));
    });
  };
  return { name: "uamm-local-config", configureServer: serve, configurePreviewServer: serve };
}
