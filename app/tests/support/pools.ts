import {
  address,
  createDefaultRpcTransport,
  createSolanaRpc,
  generateKeyPairSigner,
} from "@solana/kit";
import {
  createClient,
  createLookupTable,
  executeInstructions,
  executeQuote,
  fetchPool,
  fetchSnapshot,
  quoteOpenPool,
} from "@uamm/sdk";
import * as program from "@uamm/sdk/program";
import type { Localnet } from "../../scripts/localnet";

export const SETTINGS = { feePpm: 3_000, managerSharePpm: 0, depth: 1, inputSlippage: false };
const priceSettings = {
  maxAge: 60,
  maxConfidencePpm: 20_000,
  confidenceMultiplePpm: 0,
  driftPpm: 0,
};

/** Calls one of Surfpool's methods that write an account outright. */
async function write(network: Localnet, method: string, ...params: unknown[]) {
  const transport = createDefaultRpcTransport({ url: network.rpcUrl });
  const { error } = await transport<{ error?: Error }>({
    payload: { jsonrpc: "2.0", id: 1, method, params },
  });
  if (error) throw new Error(`${method}: ${error.message}`);
}

async function read(network: Localnet, account: string) {
  const options = { encoding: "base64", commitment: "confirmed" } as const;
  const { value } = await createSolanaRpc(network.rpcUrl)
    .getAccountInfo(address(account), options)
    .send();
  if (!value) throw new Error(`${account} does not exist`);
  return {
    owner: value.owner,
    lamports: Number(value.lamports),
    data: Buffer.from(value.data[0], "base64"),
  };
}

/** A copy of USDC's mint at a new address. */
export async function createMint(network: Localnet): Promise<string> {
  const usdc = await read(network, network.tokens[1].mint);
  const { address: mint } = await generateKeyPairSigner();
  await write(network, "surfnet_setAccount", mint, { ...usdc, data: usdc.data.toString("hex") });
  return mint;
}

export function give(network: Localnet, owner: string, mint: string, amount: bigint) {
  return write(network, "surfnet_setTokenAccount", owner, mint, { amount: Number(amount) });
}

export async function freeze(network: Localnet, tokenAccount: string) {
  const [STATE, FROZEN] = [108, 2];
  const { data } = await read(network, tokenAccount);
  data[STATE] = FROZEN;
  await write(network, "surfnet_setAccount", tokenAccount, { data: data.toString("hex") });
}

/** Opens a pool with no spread, whose manager is a new wallet. */
export async function openPool(
  network: Localnet,
  tokens: (Localnet["tokens"][number] & { amount: bigint })[],
) {
  const client = createClient(network.rpcUrl);
  const manager = await generateKeyPairSigner();
  await network.command(`fund ${manager.address}`);
  const run = (...instructions) => executeInstructions(client, instructions, manager);

  const [pool] = await program.findPoolPda({ creator: manager.address, index: 0 });
  await run(
    await program.getCreatePoolInstructionAsync({
      creator: manager,
      pool,
      index: 0,
      settings: SETTINGS,
      timelock: 86_400,
    }),
  );
  const assets = tokens.map(({ symbol, mint, feedId, priceAccount }) => ({
    symbol,
    mint: address(mint),
    feedId: Buffer.from(feedId, "hex"),
    priceAccount: address(priceAccount),
    priceSettings,
    allowIssuerPowers: false,
  }));
  for (const asset of assets)
    await run(await program.getAddAssetInstructionAsync({ creator: manager, pool, ...asset }));
  for (const { mint, amount } of tokens) await give(network, manager.address, mint, amount);
  if (tokens.length > 4) {
    const lookupTable = await createLookupTable(client, await fetchPool(client, pool), manager);
    await run(program.getSetLookupTableInstruction({ manager, pool, lookupTable }));
  }
  const amounts = tokens.map(({ amount }) => amount);
  await executeQuote(
    client,
    quoteOpenPool(await fetchSnapshot(client, pool), { amounts }),
    manager,
  );
  return { pool, client, manager, assets, run };
}
