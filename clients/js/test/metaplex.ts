// Metaplex's program, which the local network lacks until a test loads it.
import { resolve } from "node:path";

import { ROOT, type Localnet } from "../scripts/localnet.js";

export const METAPLEX = "metaqbxxUerdq28cj1RbAWkYQm3ybzjb6a8bt518x1s";
const DATA = process.env.UAMM_DATA;

/** Why a test that needs it is skipped, or false. */
export const skip = !DATA && "needs Metaplex's program in UAMM_DATA";

/** Fails where the file is missing. */
export async function loadMetaplex(network: Localnet) {
  if (!DATA) throw new Error("A test that loads Metaplex must be skipped without UAMM_DATA");
  const file = resolve(ROOT, DATA, "programs/mpl_token_metadata.so");
  await network.command(`program ${METAPLEX} ${file}`);
}
