import { type ReactElement, type ReactNode, useState } from "react";
import { Dialog } from "./Dialog";

interface Props {
  /** What the button shows. */
  face: ReactNode;
  /** What it is for, read out before its face. */
  purpose?: string;
  className?: string;
  title: string;
  children: (close: () => void) => ReactNode;
}

/** A button and the dialog that it opens. */
export function DialogButton({
  face,
  purpose,
  className = "",
  title,
  children,
}: Props): ReactElement {
  const [open, setOpen] = useState(false);
  return (
    <>
      <button
        type="button"
        className={`button ${className}`}
        title={purpose}
        aria-haspopup="dialog"
        onClick={() => setOpen(true)}
      >
        {purpose && <span className="visually-hidden">{purpose}: </span>}
        {face}
      </button>
      {open && (
        <Dialog title={title} onClose={() => setOpen(false)}>
          {children}
        </Dialog>
      )}
    </>
  );
}
