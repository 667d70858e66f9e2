import { Component, type ReactNode } from "react";
import { Placeholder } from "../ui/Notice";

/** Puts words in the place of a page that threw, where React would leave a blank. */
export class Crash extends Component<{ children: ReactNode }, { error?: unknown }> {
  override state: { error?: unknown } = {};

  static getDerivedStateFromError(error: unknown): { error: unknown } {
    return { error };
  }

  override render(): ReactNode {
    if (!("error" in this.state)) return this.props.children;
    return (
      <Placeholder title="This page could not be shown">
        <p>{String(this.state.error)}</p>
        <button type="button" className="button" onClick={() => location.reload()}>
          Reload
        </button>
      </Placeholder>
    );
  }
}
