// Who can replace the program's code, from the headers of its loader's accounts.

import { getAddressDecoder, getBase64Encoder, isOffCurveAddress, type Address } from "@solana/kit";

import { ZERO_ADDRESS } from "../addresses.js";
import { viewOf, type AccountData } from "../external/bytes.js";
import { readOptions, type Client } from "./client.js";

const UPGRADEABLE_LOADER = "BPFLoaderUpgradeab1e11111111111111111111111";
/** The older loaders, whose programs cannot change. */
const FIXED_LOADERS = [
  "BPFLoader1111111111111111111111111111111111",
  "BPFLoader2111111111111111111111111111111111",
];

/** A program's account holds its kind, and then the address of its data. */
const PROGRAM = { kind: 2, length: 36, data: 4 };
/** That data starts with its kind, the slot of its deployment and an optional authority. */
const PROGRAM_DATA = { kind: 3, length: 45, hasAuthority: 12, authority: 13 };

/**
 * Who can upgrade the program: a `key`, a `keyless` address, for which only a program such as a
 * multisig can sign, or `nobody`.
 */
export type UpgradeAuthority =
  { readonly kind: "key" | "keyless"; readonly address: Address } | { readonly kind: "nobody" };

/** Only the start of an account, since the code after it is hundreds of kilobytes. */
async function fetchHeader(client: Client, address: Address): Promise<AccountData> {
  const dataSlice = { offset: 0, length: PROGRAM_DATA.length };
  const { value } = await client.rpc
    .getAccountInfo(address, { ...readOptions(client), encoding: "base64", dataSlice })
    .send();
  if (value) return { owner: value.owner, data: getBase64Encoder().encode(value.data[0]) };
  const { programAddress } = client;
  throw new Error(`There is no program at ${programAddress}; check the address and the cluster`);
}

function holds({ owner, data }: AccountData, layout: { kind: number; length: number }): boolean {
  if (owner !== UPGRADEABLE_LOADER || data.length < layout.length) return false;
  return viewOf(data).getUint32(0, true) === layout.kind;
}

/** Who can upgrade the client's program. It throws where the accounts do not say. */
export async function fetchUpgradeAuthority(client: Client): Promise<UpgradeAuthority> {
  const unknown = new Error(`${client.programAddress} is not a program of a known loader`);
  const program = await fetchHeader(client, client.programAddress);
  if (FIXED_LOADERS.includes(program.owner)) return { kind: "nobody" };
  if (!holds(program, PROGRAM)) throw unknown;
  const header = await fetchHeader(client, getAddressDecoder().decode(program.data, PROGRAM.data));
  if (!holds(header, PROGRAM_DATA)) throw unknown;
  // A program that is made final keeps its last authority's bytes after this flag.
  if (header.data[PROGRAM_DATA.hasAuthority] === 0) return { kind: "nobody" };
  const address = getAddressDecoder().decode(header.data, PROGRAM_DATA.authority);
  // A test validator writes zeros for a program that it loads at genesis. Nobody signs for those.
  if (address === ZERO_ADDRESS) return { kind: "nobody" };
  return { kind: isOffCurveAddress(address) ? "keyless" : "key", address };
}
