import type { Pool } from "@uamm/sdk";
import type { ReactElement } from "react";
import { useChain } from "../chain/context";
import { keeperFile } from "./keeper-file";

export function KeeperFile({ pool }: { pool: Pool }): ReactElement {
  const text = keeperFile(pool, useChain().rpcUrl);
  return (
    <a download="keeper.toml" href={`data:application/toml,${encodeURIComponent(text)}`}>
      Download the keeper’s file
    </a>
  );
}
