import { type ReactElement, type ReactNode, useEffect, useId, useRef } from "react";
import { IconButton } from "./Icon";

interface Props {
  title: string;
  onClose: () => void;
  /** Closing through `close` hands the focus back to where it came from. */
  children: (close: () => void) => ReactNode;
}

/** A modal that is open for as long as it is mounted. */
export function Dialog({ title, onClose, children }: Props): ReactElement {
  const id = useId();
  const dialog = useRef<HTMLDialogElement>(null);
  useEffect(() => {
    if (!dialog.current?.open) dialog.current?.showModal();
  }, []);
  const close = (): void => {
    (document.getElementById(id) as HTMLDialogElement | null)?.close();
  };

  return (
    <dialog
      id={id}
      ref={dialog}
      aria-labelledby={`${id}-title`}
      onClose={onClose}
      onClick={(event) => {
        // The second half of the double click that opened the dialog lands on its backdrop.
        if (event.target === event.currentTarget && event.detail === 1) close();
      }}
    >
      <div className="dialog-body">
        <div className="card-head">
          <h2 id={`${id}-title`}>{title}</h2>
          <IconButton icon="close" label="Close" onClick={close} />
        </div>
        {children(close)}
      </div>
    </dialog>
  );
}
