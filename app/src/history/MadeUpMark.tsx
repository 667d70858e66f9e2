import type { ReactElement } from "react";
import { useChain } from "../chain/context";
import { Icon } from "../ui/Icon";

/** Labels figures that reach back to `since`, where the local network invented that time. */
export function MadeUpMark({ since }: { since: bigint | undefined }): ReactElement | null {
  const { madeUpHistoryUntil } = useChain().config;
  if (since === undefined || madeUpHistoryUntil === undefined || since > madeUpHistoryUntil)
    return null;
  return (
    <span className="badge warn" title="The local network invented this pool’s past">
      <Icon name="info" />
      Made-up history
    </span>
  );
}
