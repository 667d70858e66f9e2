import { getBase16Decoder, type Address, type ReadonlyUint8Array } from "@solana/kit";

/** An account, however it was fetched. */
export type AccountData = { readonly owner: Address; readonly data: ReadonlyUint8Array };

export function viewOf(bytes: ReadonlyUint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function toHex(bytes: ReadonlyUint8Array): string {
  return getBase16Decoder().decode(bytes);
}
