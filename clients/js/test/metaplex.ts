// Metaplex's program, which the local network lacks until a test loads it.
import { existsSync } from "node:fs";
import { resolve } from "node:path";

import { ROOT } from "../scripts/localnet.js";

export const METAPLEX = "metaqbxxUerdq28cj1RbAWkYQm3ybzjb6a8bt518x1s";
const DATA = process.env.UAMM_DATA || null;
export const METAPLEX_FILE = resolve(
  ROOT,
  DATA ?? "../shared/data",
  "programs/mpl_token_metadata.so",
);
/** Why a test that needs it is skipped, or false. */
export const skip = !DATA && !existsSync(METAPLEX_FILE) && "needs Metaplex's program in UAMM_DATA";
