// The local network as these tests use it: still, on a free port, with a client and wallets.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { createKeyPairSignerFromBytes, generateKeyPairSigner } from "@solana/kit";

import { launchLocalnet } from "../scripts/localnet.js";
import { createClient } from "../src/index.js";

export { binary, ROOT } from "../scripts/localnet.js";

function readSigner(path: string) {
  return createKeyPairSignerFromBytes(new Uint8Array(JSON.parse(readFileSync(path, "utf8"))));
}

export async function startLocalnet(...flags: string[]) {
  const folder = mkdtempSync(join(tmpdir(), "uamm-js-"));
  const net = await launchLocalnet(["--still", "--port", "0", "--keypair-dir", folder, ...flags]);
  return {
    ...net,
    folder,
    client: createClient(net.rpcUrl),
    manager: await readSigner(net.managerKeypairPath),
    /** A new wallet with 1,000 SOL, 100,000 USDC and 1 BTC. */
    async fundedWallet() {
      const signer = await generateKeyPairSigner();
      await net.command(`fund ${signer.address}`);
      return signer;
    },
    /** Writes an account, which no transaction could. */
    async setAccount(address: string, owner: string, data: Buffer) {
      const params = [address, { owner, lamports: 10 ** 8, data: data.toString("hex") }];
      const body = JSON.stringify({ jsonrpc: "2.0", id: 1, method: "surfnet_setAccount", params });
      const headers = { "content-type": "application/json" };
      await fetch(net.rpcUrl, { method: "POST", headers, body });
    },
    async stop() {
      await net.stop();
      rmSync(folder, { recursive: true });
    },
  };
}
