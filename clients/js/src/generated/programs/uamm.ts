// Generated from idl/uamm.json by `npm run generate`. Do not edit.

import type { Address } from "@solana/kit";

export const UAMM_PROGRAM_ADDRESS =
  "UAMM2DNNK94GZmCERZ6GtVDiHefSvgPjxRoWzfsXhjt" as Address<"UAMM2DNNK94GZmCERZ6GtVDiHefSvgPjxRoWzfsXhjt">;
