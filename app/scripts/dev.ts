// Starts the local network and the app, until Ctrl-C. Arguments go to the network.
import { fileURLToPath } from "node:url";
import { createServer } from "vite";
import { launchLocalnet } from "../../clients/js/scripts/localnet";
import { servingConfig } from "./serving-config";

async function main(): Promise<void> {
  // Exiting stops the network too.
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, () => process.exit(0));

  const network = await launchLocalnet(["--dev", ...process.argv.slice(2)]);
  const server = await createServer({
    root: fileURLToPath(new URL("..", import.meta.url)),
    plugins: [servingConfig(network)],
  });
  await server.listen();
  console.log(`
  App:      ${server.resolvedUrls?.local.join(" ") ?? ""}
  Network:  ${network.rpcUrl}

  Press "Connect wallet", choose "Test wallet", then "Get test tokens". Ctrl-C stops both.
`);
  // The app is of no use without its network.
  process.exit(await network.ended);
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
});
