// Reads mints and token accounts in place, as the program does: an extension that it does not know
// is stepped over, where the token programs' own decoders would fail.

import { getAddressDecoder, type Address, type ReadonlyUint8Array } from "@solana/kit";

import { divideUp, min, U64_MAX } from "../math/integers.js";
import { refusal } from "../refusal.js";
import { viewOf } from "./bytes.js";

export const TOKEN_ACCOUNT_LENGTH = 165;
const OWNER = 32;
const AMOUNT = 64;
const STATE = 108;
const FROZEN = 2;

const MINT_LENGTH = 82;
const DECIMALS = 44;
const FREEZE_AUTHORITY = 46;
/** Token-2022 pads a mint to the size of a token account and a type byte before its extensions. */
const EXTENSIONS = 166;
const TRANSFER_FEE_CONFIG = 1;
const TRANSFER_HOOK = 14;
const PAUSABLE = 26;
/** A hook's program and a mint's paused flag each follow an authority. */
const AFTER_AUTHORITY = 32;
const OLDER_FEE = 72;
const NEWER_FEE = 90;
const FEE_CONFIG_LENGTH = 108;

const BASIS_POINTS = 10_000n;

/** One movement of a token. The two amounts differ by the token's transfer fee. */
export type Transfer = { readonly sent: bigint; readonly received: bigint };

/** What a Token-2022 mint takes from each transfer. `maximumFee` is in atoms. */
export type TransferFee = { readonly basisPoints: number; readonly maximumFee: bigint };

/** A vault's balance, and what its token does to a transfer now. */
export type Vault = {
  readonly symbol: string;
  readonly balance: bigint;
  readonly fee: TransferFee | null;
  readonly obstacle: "VaultFrozen" | "MintPaused" | "TransferHookActive" | null;
};

/** A token account's balance, which is zero where the account is none. */
export function readBalance(account: ReadonlyUint8Array | undefined): bigint {
  if (!account || account.length < TOKEN_ACCOUNT_LENGTH) return 0n;
  return viewOf(account).getBigUint64(AMOUNT, true);
}

/** Who owns the tokens in a token account. */
export function readOwner(account: ReadonlyUint8Array): Address {
  return getAddressDecoder().decode(account, OWNER);
}

/** The fields that both token programs' mints share, or null where the data is no mint's. */
export function readMint(
  mint: ReadonlyUint8Array,
): { decimals: number; freezeAuthority: Address | null } | null {
  const isExtendedMint = mint[EXTENSIONS - 1] === 1;
  if (mint.length !== MINT_LENGTH && !isExtendedMint) return null;
  const authority = getAddressDecoder().decode(mint, FREEZE_AUTHORITY + 4);
  return {
    decimals: viewOf(mint).getUint8(DECIMALS),
    freezeAuthority: mint[FREEZE_AUTHORITY] ? authority : null,
  };
}

function readFee(config: DataView, epoch: bigint): TransferFee {
  const at = epoch >= config.getBigUint64(NEWER_FEE, true) ? NEWER_FEE : OLDER_FEE;
  return {
    basisPoints: config.getUint16(at + 16, true),
    maximumFee: config.getBigUint64(at + 8, true),
  };
}

/** Reads an asset's vault and mint in `epoch`. */
export function readVault(
  symbol: string,
  vault: ReadonlyUint8Array,
  mint: ReadonlyUint8Array,
  epoch: bigint,
): Vault {
  if (vault.length < TOKEN_ACCOUNT_LENGTH) throw refusal("MalformedToken", symbol);
  let fee: Vault["fee"] = null;
  let obstacle: Vault["obstacle"] = null;
  const view = viewOf(mint);
  for (let at = EXTENSIONS; at + 4 <= mint.length && view.getUint16(at, true) !== 0;) {
    const [kind, length] = [view.getUint16(at, true), view.getUint16(at + 2, true)];
    const value = mint.subarray(at + 4, at + 4 + length);
    const isFee = kind === TRANSFER_FEE_CONFIG;
    if (value.length < length || (isFee && length !== FEE_CONFIG_LENGTH)) {
      throw refusal("MalformedToken", symbol);
    }
    const isSwitchedOn = value.subarray(AFTER_AUTHORITY).some((byte) => byte !== 0);
    if (isFee) fee = readFee(viewOf(value), epoch);
    if (kind === TRANSFER_HOOK && isSwitchedOn) obstacle = "TransferHookActive";
    if (kind === PAUSABLE && isSwitchedOn) obstacle = "MintPaused";
    at += 4 + length;
  }
  if (vault[STATE] === FROZEN) obstacle = "VaultFrozen";
  return { symbol, balance: readBalance(vault), fee, obstacle };
}

/** Refuses a token that cannot move: a frozen vault, a paused mint or a live hook. */
export function requireMovable({ symbol, obstacle }: Vault): void {
  if (obstacle) throw refusal(obstacle, symbol);
}

/** A transfer of `sent`. */
export function sending({ symbol, fee }: Vault, sent: bigint): Transfer {
  const taken = fee
    ? min(divideUp(sent * BigInt(fee.basisPoints), BASIS_POINTS), fee.maximumFee)
    : 0n;
  if (sent > U64_MAX || taken > sent) throw refusal("Overflow", symbol);
  return { sent, received: sent - taken };
}

/** The least transfer of which `received` arrives. */
export function delivering(vault: Vault, received: bigint): Transfer {
  if (!vault.fee || received === 0n) return sending(vault, received);
  const kept = BASIS_POINTS - BigInt(vault.fee.basisPoints);
  if (kept < 0n) throw refusal("Overflow", vault.symbol);
  const capped = received + vault.fee.maximumFee;
  return sending(
    vault,
    kept === 0n ? capped : min(divideUp(received * BASIS_POINTS, kept), capped),
  );
}
