import { useSyncExternalStore } from "react";

/** A value that lives outside React, so that it outlasts a page and can be read at once. */
export interface Store<T> {
  get: () => T;
  set: (value: T) => void;
  subscribe: (listener: () => void) => () => void;
}

export function createStore<T>(initial: T): Store<T> {
  let current = initial;
  const listeners = new Set<() => void>();
  return {
    get: () => current,
    set(value) {
      current = value;
      for (const listener of listeners) listener();
    },
    subscribe(listener) {
      listeners.add(listener);
      return () => listeners.delete(listener);
    },
  };
}

/**
 * Text that the browser keeps between visits or, in `sessionStorage`, between reloads of one tab.
 * Where storage is blocked, it lasts as long as the page.
 */
export function createSavedStore(
  name: string,
  storage: "localStorage" | "sessionStorage" = "localStorage",
): Store<string> {
  const key = `uamm.${name}`;
  const store = createStore("");
  try {
    store.set(window[storage].getItem(key) ?? "");
    store.subscribe(() => {
      try {
        window[storage].setItem(key, store.get());
      } catch {
        // A full storage costs only the memory of this choice.
      }
    });
  } catch {
    // Reading the storage throws where the browser blocks site data.
  }
  return store;
}

export function nextChange(store: Pick<Store<unknown>, "subscribe">): Promise<void> {
  return new Promise((resolve) => {
    const stop = store.subscribe(() => {
      stop();
      resolve();
    });
  });
}

export function useStore<T>(store: Store<T>): T {
  return useSyncExternalStore(store.subscribe, store.get);
}
