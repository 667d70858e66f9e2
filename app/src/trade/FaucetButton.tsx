import { useMutation } from "@tanstack/react-query";
import type { ReactElement } from "react";
import { useChain } from "../chain/context";
import type { Market } from "../chain/market";
import { queries, useNetwork, useOwner } from "../chain/queries";
import { Notice } from "../ui/Notice";
import { LOCAL_CHAIN } from "../wallet/wallets";
import { drawFromFaucet } from "./faucet";

/** Shown on the local network only, once a wallet is connected. */
export function FaucetButton({ market }: { market: Market }): ReactElement | null {
  const chain = useChain();
  const owner = useOwner();
  const network = useNetwork();
  const faucet = useMutation({
    mutationFn: async () => owner && drawFromFaucet(chain, market, owner),
    onSettled: () => void queries.invalidateQueries({ queryKey: ["balances"] }),
    networkMode: "always",
  });
  if (!owner || network?.chain !== LOCAL_CHAIN) return null;
  return (
    <>
      <button
        type="button"
        className="link-button"
        onClick={() => faucet.isPending || faucet.mutate()}
      >
        {faucet.isPending ? "Getting test tokens…" : "Get test tokens"}
      </button>
      {faucet.error && (
        <Notice tone="bad" title="The faucet failed">
          {faucet.error.message} Check that the local network is running, and try again.
        </Notice>
      )}
    </>
  );
}
