// Makes mints on the local network with the real token programs.
import {
  getCreateAccountInstruction,
  getCreateAccountWithSeedInstruction,
} from "@solana-program/system";
import * as token from "@solana-program/token";
import {
  AccountRole,
  createAddressWithSeed,
  generateKeyPairSigner,
  getU16Encoder,
  getU64Encoder,
} from "@solana/kit";

import { TOKEN_2022_PROGRAM, tokenAccountAddress } from "../src/addresses.js";
import { executeInstructions } from "../src/index.js";

export const SUPPLY = 10n ** 15n;
const FEE_MINT_LENGTH = 278;

/** Token-2022's `InitializeTransferFeeConfig`, with no authorities and no cap. */
function initializeTransferFee(mint, basisPoints: number) {
  const fee = [...getU16Encoder().encode(basisPoints), ...getU64Encoder().encode(SUPPLY)];
  return {
    programAddress: TOKEN_2022_PROGRAM,
    accounts: [{ address: mint, role: AccountRole.WRITABLE }],
    data: new Uint8Array([26, 0, 0, 0, ...fee]),
  };
}

/** A mint of 6 decimals whose whole supply `owner` holds. With a fee it is a Token-2022 one. */
export async function createMint(client, owner, feeBasisPoints = 0) {
  const keypair = await generateKeyPairSigner();
  const mint = keypair.address;
  const programAddress = feeBasisPoints ? TOKEN_2022_PROGRAM : token.TOKEN_PROGRAM_ADDRESS;
  const space = feeBasisPoints ? FEE_MINT_LENGTH : token.getMintSize();
  const account = { mint, tokenProgram: programAddress };
  const ata = await tokenAccountAddress(owner.address, account);
  const authority = { mintAuthority: owner.address, freezeAuthority: owner.address };
  const instructions = [
    getCreateAccountInstruction({
      payer: owner,
      newAccount: keypair,
      lamports: 10n ** 7n,
      space,
      programAddress,
    }),
    ...(feeBasisPoints ? [initializeTransferFee(mint, feeBasisPoints)] : []),
    token.getInitializeMint2Instruction({ mint, decimals: 6, ...authority }, { programAddress }),
    token.getCreateAssociatedTokenInstruction({
      payer: owner,
      ata,
      owner: owner.address,
      ...account,
    }),
    token.getMintToInstruction(
      { mint, token: ata, mintAuthority: owner, amount: SUPPLY },
      { programAddress },
    ),
  ];
  const both = {
    address: owner.address,
    async signTransactions(transactions) {
      const [[first], [second]] = await Promise.all(
        [owner, keypair].map((s) => s.signTransactions(transactions)),
      );
      return [{ ...first, ...second }];
    },
  };
  await executeInstructions(client, instructions, both);
  return mint;
}

/** Moves some of a wallet's SPL tokens from its associated account to a new one of its own. */
export async function moveToOtherAccount(client, wallet, asset, amount: bigint) {
  const [owner, programAddress, seed] = [
    wallet.address,
    asset.tokenProgram,
    asset.mint.slice(0, 8),
  ];
  const account = await createAddressWithSeed({ baseAddress: owner, programAddress, seed });
  const creation = { base: owner, seed, amount: 10n ** 7n, space: 165n, programAddress };
  const source = await tokenAccountAddress(owner, asset);
  const instructions = [
    getCreateAccountWithSeedInstruction({ payer: wallet, newAccount: account, ...creation }),
    token.getInitializeAccount3Instruction({ account, mint: asset.mint, owner }),
    token.getTransferInstruction({ source, destination: account, authority: wallet, amount }),
  ];
  await executeInstructions(client, instructions, wallet);
  return account;
}
