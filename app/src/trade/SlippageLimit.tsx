import { AmountError, formatAmount, isWideSlippage, parsePpm } from "@uamm/sdk";
import { type ReactElement, useState } from "react";
import { hasUnit } from "../lib/amount";
import { percent } from "../lib/format";
import { createSavedStore, useStore } from "../lib/store";
import { AmountField } from "../ui/AmountField";
import { Choice } from "../ui/Choice";
import { DialogButton } from "../ui/DialogButton";
import { Icon } from "../ui/Icon";
import { Notice } from "../ui/Notice";

const DEFAULT_BPS = 50;
const PRESETS_BPS = [10, DEFAULT_BPS, 100];
const HIGH_BPS = 300;
const MAX_BPS = 2_000;
const PPM_PER_BP = 100;

const saved = createSavedStore("slippageBps");

/** How much worse than its quote a transaction may turn out, in basis points. */
export function useSlippageBps(): number {
  const text = useStore(saved);
  return /^\d+$/.test(text) && Number(text) <= MAX_BPS ? Number(text) : DEFAULT_BPS;
}

/** A number with no unit is a percentage. */
function readLimit(text: string): { bps?: number; error?: string } {
  if (/^[.,]?$/.test(text.trim())) return { error: "Type a limit, or choose one above." };
  try {
    const bps = parsePpm(text, "%") / PPM_PER_BP;
    if (bps > MAX_BPS) return { error: `The limit can be at most ${percent(MAX_BPS / 10_000)}.` };
    if (Number.isInteger(bps)) return { bps };
    return { error: "The limit must be a whole number of basis points, of which one is 0.01%." };
  } catch (error) {
    if (error instanceof AmountError) return { error: error.message };
    throw error;
  }
}

function LimitForm({ close }: { close: () => void }): ReactElement {
  const [text, setText] = useState(formatAmount(BigInt(useSlippageBps()), 2));
  const { bps, error } = readLimit(text);
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        if (bps === undefined) return;
        saved.set(String(bps));
        close();
      }}
    >
      <p className="hint">
        The price can move before your transaction lands. If the result is worse than the quote by
        more than this, nothing is traded.
      </p>
      <Choice
        large
        label="Common limits"
        options={PRESETS_BPS.map((preset) => [preset, percent(preset / 10_000)] as const)}
        value={bps ?? -1}
        onChange={(preset) => {
          setText(formatAmount(BigInt(preset), 2));
        }}
      />
      <AmountField
        small
        label="Limit, in % or bp"
        unit={hasUnit(text) ? null : "%"}
        text={text}
        onText={setText}
        error={error}
      />
      {bps !== undefined && bps >= HIGH_BPS && (
        <Notice tone="warn" title="That is a high limit">
          Someone who trades just before you could take up to this much.
        </Notice>
      )}
      {bps === 0 && (
        <Notice tone="info" title="With no margin, most transactions will be refused" />
      )}
      <button className="button primary large" aria-disabled={bps === undefined}>
        Save
      </button>
    </form>
  );
}

/** A limit is remembered between visits, so a very wide one is pointed out beside each quote. */
export function WideLimit(): ReactElement | null {
  const bps = useSlippageBps();
  if (!isWideSlippage(bps)) return null;
  return (
    <Notice tone="warn" title={`Your slippage limit of ${percent(bps / 10_000)} is very wide`}>
      Someone who trades just before you could take up to that much.{" "}
      <button type="button" className="link-button" onClick={() => saved.set(String(DEFAULT_BPS))}>
        Use {percent(DEFAULT_BPS / 10_000)}
      </button>
    </Notice>
  );
}

export function SlippageLimit(): ReactElement {
  const bps = useSlippageBps();
  const face = (
    <>
      <Icon name="limit" />
      {percent(bps / 10_000)}
    </>
  );
  return (
    <DialogButton
      className={bps >= HIGH_BPS ? "limit warn" : "limit"}
      purpose="Slippage limit"
      title="Slippage limit"
      face={face}
    >
      {(close) => <LimitForm close={close} />}
    </DialogButton>
  );
}
