// Generated from idl/uamm.json by `npm run generate`. Do not edit.

export const LOCKED_SHARES = 1000n;
export const MAX_CONFIDENCE_PPM = 100000;
export const MAX_PRICE_AGE = 3600;
export const MAX_TIMELOCK = 2592000;
export const MIN_OPENING_SHARES = 1000000n;
export const POOL_VERSION = 1;
