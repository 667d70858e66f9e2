import { useEffect, useState } from "react";

/** How far behind the cluster a reading has fallen. */
export interface Lateness {
  /** Its age in whole seconds once a newer one is overdue, and zero until then. */
  seconds: number;
  /** Whether the RPC is to blame. A page that was hidden has not been asking. */
  unanswered: boolean;
}

const ON_TIME: Lateness = { seconds: 0, unanswered: false };
/** What a slow RPC may take beyond the time between two reads. */
const GRACE_MS = 6_000;

/** Counts by the machine's clock, since a request that hangs raises no error and renders nothing. */
export function useLateness(readAt: number | undefined, intervalMs: number): Lateness {
  const [late, setLate] = useState<Lateness & { readAt: number }>();
  useEffect(() => {
    if (readAt === undefined) return undefined;
    const allowed = intervalMs + GRACE_MS;
    let askingSince = readAt;
    const check = (): void => {
      const now = Date.now();
      if (now - readAt <= allowed) return;
      const unanswered = !document.hidden && now - askingSince > allowed;
      setLate({ readAt, seconds: Math.floor((now - readAt) / 1000), unanswered });
    };
    const onVisibility = (): void => {
      askingSince = Date.now();
      check();
    };
    check();
    const timer = setInterval(check, 1_000);
    document.addEventListener("visibilitychange", onVisibility);
    return () => {
      clearInterval(timer);
      document.removeEventListener("visibilitychange", onVisibility);
    };
  }, [readAt, intervalMs]);
  return late && late.readAt === readAt ? late : ON_TIME;
}
