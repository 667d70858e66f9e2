// Generated from idl/uamm.json by `npm run generate`. Do not edit.

import {
  getAssetAddedDecoder,
  getChangesAppliedDecoder,
  getChangesProposedDecoder,
  getDepositedDecoder,
  getFeesCollectedDecoder,
  getKeeperSetDecoder,
  getLookupTableSetDecoder,
  getManagerAcceptedDecoder,
  getManagerProposedDecoder,
  getPausedSetDecoder,
  getPoolCreatedDecoder,
  getPoolOpenedDecoder,
  getSettingsAppliedDecoder,
  getSettingsCancelledDecoder,
  getSettingsProposedDecoder,
  getSwappedDecoder,
  getVaultWrittenDownDecoder,
  getWithdrawnDecoder,
} from "./types/index.js";

/** Each event's discriminator, in hexadecimal, and its decoder. */
export const EVENTS = {
  AssetAdded: ["ae5b25612f0e2d5d", getAssetAddedDecoder],
  ChangesApplied: ["83b1dc8b502bb75f", getChangesAppliedDecoder],
  ChangesProposed: ["2f24555f8d9d23ea", getChangesProposedDecoder],
  Deposited: ["6f8d1a2da1236439", getDepositedDecoder],
  FeesCollected: ["e91775e16bb2fe08", getFeesCollectedDecoder],
  KeeperSet: ["7455c8164ca338f3", getKeeperSetDecoder],
  LookupTableSet: ["25004a0b4c9fe6ce", getLookupTableSetDecoder],
  ManagerAccepted: ["94cb91ce13b1a59f", getManagerAcceptedDecoder],
  ManagerProposed: ["85f5ea1153b0fcf7", getManagerProposedDecoder],
  PausedSet: ["ab7d7f9ce9514442", getPausedSetDecoder],
  PoolCreated: ["ca2c295868dc9d52", getPoolCreatedDecoder],
  PoolOpened: ["2c35c5d71f3d38aa", getPoolOpenedDecoder],
  SettingsApplied: ["da44a4535a60c44d", getSettingsAppliedDecoder],
  SettingsCancelled: ["b861586cc5bf0f03", getSettingsCancelledDecoder],
  SettingsProposed: ["56d6c7d2f0e6afc4", getSettingsProposedDecoder],
  Swapped: ["d93434539387606d", getSwappedDecoder],
  VaultWrittenDown: ["15f2c1238dcf1c19", getVaultWrittenDownDecoder],
  Withdrawn: ["1459dfc6c27cdb0d", getWithdrawnDecoder],
} as const;
