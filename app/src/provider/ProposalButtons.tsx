import {
  getApplyMaturedInstruction,
  getApplySettingsInstruction,
  getCancelSettingsInstruction,
} from "@uamm/sdk/program";
import type { ReactElement } from "react";
import type { Market } from "../chain/market";
import { Action } from "../trade/Action";

export function ApplyButton({ market: { pool } }: { market: Market }): ReactElement {
  return (
    <Action
      summary="Apply the pool’s proposal."
      build={(signer) => ({
        instructions: [
          signer.address === pool.manager
            ? getApplySettingsInstruction({ manager: signer, pool: pool.address }, pool)
            : getApplyMaturedInstruction({ pool: pool.address }, pool),
        ],
      })}
    >
      Apply the proposal
    </Action>
  );
}

export function CancelButton({ market: { pool } }: { market: Market }): ReactElement {
  return (
    <Action
      summary="Cancel the proposal."
      build={(manager) => ({
        instructions: [getCancelSettingsInstruction({ manager, pool: pool.address }, pool)],
      })}
    >
      Cancel the proposal
    </Action>
  );
}
