import { useMutation } from "@tanstack/react-query";
import { explainError, ListingError } from "@uamm/sdk";
import { type ReactElement, useId, useState } from "react";
import { sentence } from "../lib/format";
import { DialogButton } from "../ui/DialogButton";
import { Notice, Placeholder } from "../ui/Notice";
import { chosenRpcUrl, isRpcUrl } from "./config";
import { checkRpc, useChain } from "./context";

function switchTo(rpcUrl: string): void {
  chosenRpcUrl.set(rpcUrl);
  location.reload();
}

function RpcForm(): ReactElement {
  const { rpcUrl, config } = useChain();
  const id = useId();
  const [text, setText] = useState(rpcUrl);
  const isValid = isRpcUrl(text.trim());
  const check = useMutation({
    mutationFn: (url: string) => checkRpc(config, url),
    networkMode: "always",
  });
  const save = (url: string): void =>
    // Given here, this is dropped if the dialog is closed or the address is edited meanwhile.
    check.mutate(url, { onSuccess: () => switchTo(url === config.rpcUrl ? "" : url) });
  const verb = check.isPending ? "Checking…" : "Save and reload";
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        if (isValid && !check.isPending) save(text.trim());
      }}
    >
      <p className="hint">
        Everything on the page comes from this server, so use one that you trust. The choice stays
        in this browser.
      </p>
      <input
        className="text-field"
        aria-label="RPC address"
        inputMode="url"
        spellCheck={false}
        value={text}
        aria-invalid={!isValid}
        aria-describedby={id}
        onChange={(event) => {
          check.reset();
          setText(event.target.value);
        }}
      />
      {check.error && (
        <Notice tone="bad" title="That address was not saved">
          {sentence(explainError(check.error))}
        </Notice>
      )}
      <button id={id} className="button primary large" aria-disabled={!isValid}>
        {isValid ? verb : "Start with http:// or https://"}
      </button>
      {rpcUrl !== config.rpcUrl && (
        <button type="button" className="link-button" onClick={() => switchTo("")}>
          Go back to this site’s RPC
        </button>
      )}
    </form>
  );
}

export function RpcButton({
  face = "Change RPC",
  className,
}: {
  face?: string;
  className?: string;
}): ReactElement {
  return (
    <DialogButton face={face} className={className} title="RPC address">
      {() => <RpcForm />}
    </DialogButton>
  );
}

/** Goes above figures that are no longer being refreshed. */
export function RpcLate(): ReactElement {
  return (
    <Notice tone="bad" title="The RPC is not answering">
      <p>The figures below are out of date, so trading waits. The page keeps trying.</p>
      <RpcButton />
    </Notice>
  );
}

/** Stands in for a page that has never had an answer. */
export function RpcDown({ error }: { error: Error }): ReactElement {
  const { rpcUrl } = useChain();
  if (error instanceof ListingError) {
    return (
      <Placeholder title="This RPC does not list pools">
        <p>{sentence(explainError(error))}</p>
        <p>
          A link to one pool still works. It ends in <code>#/swap/</code> and the pool’s address.
        </p>
        <RpcButton />
      </Placeholder>
    );
  }
  return (
    <Placeholder title="The RPC is not answering">
      <p>{sentence(explainError(error))}</p>
      <p>The page keeps trying {new URL(rpcUrl).host}, and loads as soon as it answers.</p>
      <RpcButton />
    </Placeholder>
  );
}
