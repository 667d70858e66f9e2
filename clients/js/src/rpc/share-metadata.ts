// The name and symbol that wallets show for a pool's shares.

import {
  getAddressEncoder,
  getProgramDerivedAddress,
  type Address,
  type Instruction,
  type TransactionSigner,
} from "@solana/kit";

import { getAddShareMetadataInstruction } from "../generated/index.js";
import type { Pool } from "../pool.js";
import { fetchAccounts } from "./batches.js";
import type { Client } from "./client.js";

const METAPLEX = "metaqbxxUerdq28cj1RbAWkYQm3ybzjb6a8bt518x1s" as Address;

/** The instruction that names a pool's shares, or null where they have a name or Metaplex is absent. */
export async function fetchShareMetadataInstruction(
  client: Client,
  pool: Pool,
  payer: TransactionSigner,
): Promise<Instruction | null> {
  const { shareMint } = pool;
  const seeds = [
    "metadata",
    ...[METAPLEX, shareMint].map((key) => getAddressEncoder().encode(key)),
  ];
  const [metadata] = await getProgramDerivedAddress({ programAddress: METAPLEX, seeds });
  const accounts = await fetchAccounts(client, [METAPLEX, metadata]);
  // Anyone can send lamports to either address.
  if (!accounts.get(METAPLEX)?.data.length || accounts.get(metadata)?.owner === METAPLEX)
    return null;
  return getAddShareMetadataInstruction({ payer, pool: pool.address, shareMint, metadata }, pool);
}
