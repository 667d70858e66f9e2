import { type Asset, feedWarnings } from "@uamm/sdk";
import type { ReactElement } from "react";
import { sentence } from "../lib/format";
import { Notice } from "../ui/Notice";

/** Warns where a feed is known to go longer without an update than some tokens' settings allow. */
export function FeedWarnings({ assets }: { assets: readonly Asset[] }): ReactElement | null {
  const sources = assets.flatMap(({ feedId, priceAccount, priceSettings: { maxAge }, rate }) => [
    { feedId, priceAccount, maxAge },
    ...(rate ? [rate] : []),
  ]);
  const warnings = [...new Set(sources.flatMap(feedWarnings))];
  if (warnings.length === 0) return null;
  return (
    <Notice tone="warn" title="A price may not always be fresh enough">
      {warnings.map(sentence).join(" ")}
    </Notice>
  );
}
