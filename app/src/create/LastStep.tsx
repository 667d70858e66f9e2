import type { NewPool } from "@uamm/sdk";
import type { ReactElement } from "react";
import { useChain } from "../chain/context";
import { useNetwork } from "../chain/queries";
import { useForm } from "../lib/place";
import { useStore } from "../lib/store";
import { isUnsettled, progress } from "../trade/progress";
import { connection } from "../wallet/wallets";
import { create } from "./creating";

/** Finishes a pool that is already open, which takes no tokens. */
export function LastStep({ plan }: { plan: NewPool }): ReactElement {
  const chain = useChain();
  const network = useNetwork();
  const signer = useStore(connection);
  const busy = isUnsettled(useStore(progress));
  const { fields } = useForm();
  return (
    <>
      <p>The pool is open, and has your deposit. At most, its shares still need their name.</p>
      <button
        type="button"
        className="button large primary"
        aria-disabled={busy}
        onClick={() => signer && void create(chain, signer, network?.chain, plan, fields)}
      >
        {busy ? "Transaction in progress…" : "Continue"}
      </button>
    </>
  );
}
