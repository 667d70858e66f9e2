import { createStore, useStore } from "./store";

export type Page = "swap" | "liquidity" | "pools";

/** A place in the app. It is kept after the `#`, so any static host serves every URL. */
export interface Route {
  /** Undefined for a URL that names no page. */
  page: Page | undefined;
  pool: string | undefined;
}

const PAGES: readonly Page[] = ["swap", "liquidity", "pools"];

function readRoute(): Route {
  const [name = "swap", pool] = location.hash.slice(1).split("/").filter(Boolean);
  return { page: PAGES.find((page) => page === name), pool };
}

const route = createStore(readRoute());
addEventListener("hashchange", () => {
  route.set(readRoute());
  scrollTo(0, 0);
});

export function useRoute(): Route {
  return useStore(route);
}

export function href(page: Page, pool?: string): string {
  return pool ? `#/${page}/${pool}` : `#/${page}`;
}
