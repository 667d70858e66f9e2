// The settings that `propose_changes` sets.

import type { Change } from "./generated/index.js";

/** The terms on which a keeper's posts price trades. */
export type Guard = {
  /** The curve's depth while a post is live. */
  readonly depth: number;
  /** The longest that a post stays live, in seconds. Zero turns the guard off. */
  readonly life: number;
};

/** All that changes set. A new setting needs a field here, and a line in `asChanges`. */
export type Options = {
  readonly guard: Guard;
  /** Whether the targets stay where they are, and do not rise with the reserves. */
  readonly fixedTargets: boolean;
  readonly assets: readonly { readonly ceilingPpm: number }[];
};

/** The changes that put every one of some options into force. */
export function asChanges({ guard, fixedTargets, assets }: Options): Change[] {
  return [
    { __kind: "Guard", depth: guard.depth, life: guard.life },
    { __kind: "FixedTargets", fields: [fixedTargets] },
    ...assets.map(({ ceilingPpm: ppm }, asset): Change => ({ __kind: "Ceiling", asset, ppm })),
  ];
}

/** The changes that lead from one set of options to another. */
export function changesBetween(from: Options, to: Options): Change[] {
  const before = asChanges(from).map((change) => JSON.stringify(change));
  return asChanges(to).filter((change) => !before.includes(JSON.stringify(change)));
}
