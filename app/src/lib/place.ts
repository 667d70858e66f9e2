import { createStore, useStore } from "./store";

const PAGES = ["swap", "liquidity", "pools", "portfolio", "create"] as const;

export type Page = (typeof PAGES)[number];

/** What is chosen and typed in a page's form. An empty text is left out. */
export type Fields = Readonly<Partial<Record<string, string>>>;

/** A place in the app. It is kept after the `#`, so any static host serves every URL. */
export interface Place {
  /** Undefined for a URL that names no page. */
  page: Page | undefined;
  pool: string | undefined;
  fields: Fields;
}

function readPlace(): Place {
  const [path = "", query = ""] = location.hash.slice(1).split("?");
  const [name = "swap", pool] = path.split("/").filter(Boolean);
  const fields = Object.fromEntries(new URLSearchParams(query));
  return { page: PAGES.find((page) => page === name), pool, fields };
}

const place = createStore(readPlace());
addEventListener("hashchange", () => {
  place.set(readPlace());
  scrollTo(0, 0);
});

export function usePlace(): Place {
  return useStore(place);
}

export function href(page: Page, pool?: string, fields: Fields = {}): string {
  const query = new URLSearchParams();
  for (const [name, text] of Object.entries(fields)) if (text) query.set(name, text);
  return `#/${page}${pool ? `/${pool}` : ""}${query.size > 0 ? `?${query.toString()}` : ""}`;
}

/** Rewrites the present place, so that Back, a reload and a copied link find it as it is now. */
export function amendPlace(changes: Partial<Pick<Place, "pool" | "fields">>): void {
  const next = { ...place.get(), ...changes };
  place.set(next);
  try {
    if (next.page) history.replaceState(null, "", href(next.page, next.pool, next.fields));
  } catch {
    // A browser may refuse a burst of these. The next one brings the URL up to date.
  }
}

export interface Form {
  fields: Fields;
  change: (changes: Fields) => void;
  /** Empties some fields, unless the form has changed since it was rendered. */
  clear: (...names: string[]) => void;
}

/** A form whose state is the URL's. */
export function useForm(): Form {
  const { fields } = usePlace();
  const change = (changes: Fields): void =>
    amendPlace({ fields: { ...place.get().fields, ...changes } });
  return {
    fields,
    change,
    clear(...names) {
      if (place.get().fields === fields) change(Object.fromEntries(names.map((n) => [n, ""])));
    },
  };
}
