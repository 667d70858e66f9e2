import { findAssociatedTokenPda } from "@solana-program/token";
import type { Address } from "@solana/kit";

/** The mint of wrapped SOL. */
export const WRAPPED_SOL = "So11111111111111111111111111111111111111112" as Address;
export const TOKEN_2022_PROGRAM = "TokenzQdBNbLqP5VEhdkAS6EPFLC1PHnBqCXEpPxuEb" as Address;
export const CLOCK = "SysvarC1ock11111111111111111111111111111111" as Address;
/** All zeros: the system program, and the pool's way to record no address. */
export const ZERO_ADDRESS = "11111111111111111111111111111111" as Address;

/** A mint, and the token program that owns it. */
export type Token = { readonly mint: Address; readonly tokenProgram: Address };

/** The address of a wallet's associated token account. */
export async function tokenAccountAddress(owner: Address, token: Token): Promise<Address> {
  const { mint, tokenProgram } = token;
  return (await findAssociatedTokenPda({ owner, mint, tokenProgram }))[0];
}
