import assert from "node:assert/strict";
import { test } from "node:test";

import { generateKeyPairSigner, getAddressEncoder, getProgramDerivedAddress } from "@solana/kit";

import * as uamm from "../src/index.js";
import { giving, proxyClient } from "./proxy.js";

const LOADER = "BPFLoaderUpgradeab1e11111111111111111111111";
const PROGRAM = uamm.UAMM_PROGRAM_ADDRESS;
const bytesOf = (address) => getAddressEncoder().encode(address);
const derived = async (programAddress) =>
  (await getProgramDerivedAddress({ programAddress, seeds: [bytesOf(PROGRAM)] }))[0];
const [DATA, VAULT] = [await derived(LOADER), await derived(PROGRAM)];
const { address: KEY } = await generateKeyPairSigner();

/** The loader's two accounts, as `UpgradeableLoaderState` lays them out, with code after them. */
const deployed = (flag, authority) => ({
  [PROGRAM]: [LOADER, [2, 0, 0, 0, ...bytesOf(DATA)]],
  [DATA]: [LOADER, [3, 0, 0, 0, ...Array(8).fill(9), flag, ...bytesOf(authority), 127, 69, 76, 70]],
});

async function read(t, accounts) {
  const client = await proxyClient(t, null, ({ id, params: [address, { dataSlice }] }) => {
    if (!(dataSlice?.length <= 45)) return [400, "The code was asked for too"];
    const [owner, bytes] = accounts[address] ?? [];
    const slice = Buffer.from(bytes ?? [])
      .subarray(dataSlice.offset)
      .subarray(0, dataSlice.length);
    const value = owner ? { owner, data: [slice.toString("base64"), "base64"] } : null;
    return giving(id, { context: { slot: 1 }, value });
  });
  return uamm.fetchUpgradeAuthority(client);
}

test("a key is told from an address that only a program can sign for", async (t) => {
  assert.deepEqual(await read(t, deployed(1, KEY)), { kind: "key", address: KEY });
  assert.deepEqual(await read(t, deployed(1, VAULT)), { kind: "keyless", address: VAULT });
});

test("nobody can upgrade a final program, whatever bytes its last authority left", async (t) => {
  const old = { [PROGRAM]: ["BPFLoader2111111111111111111111111111111111", [127, 69, 76, 70]] };
  for (const accounts of [deployed(0, KEY), deployed(1, "1".repeat(32)), old]) {
    assert.deepEqual(await read(t, accounts), { kind: "nobody" });
  }
});

test("accounts that do not say are an error, and never nobody", async (t) => {
  const final = deployed(0, KEY);
  const [, header] = final[DATA];
  for (const [change, message] of [
    [{ [PROGRAM]: undefined }, /There is no program/],
    [{ [DATA]: undefined }, /There is no program/],
    [{ [PROGRAM]: ["LoaderV411111111111111111111111111111111111", header] }, /known loader/],
    [{ [DATA]: [KEY, header] }, /known loader/],
    [{ [DATA]: [LOADER, header.slice(0, 13)] }, /known loader/],
    [{ [DATA]: [LOADER, header.with(0, 1)] }, /known loader/],
  ]) {
    await assert.rejects(read(t, { ...final, ...change }), message);
  }
});
