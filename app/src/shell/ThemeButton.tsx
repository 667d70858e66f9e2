import { type ReactElement, useLayoutEffect } from "react";
import { createSavedStore, useStore } from "../lib/store";
import { IconButton } from "../ui/Icon";

/** Empty while the page follows the system. */
const chosenTheme = createSavedStore("theme");

function toggleTheme(): void {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  const next = (chosenTheme.get() || system) === "dark" ? "light" : "dark";
  chosenTheme.set(next === system ? "" : next);
}

export function ThemeButton(): ReactElement {
  const theme = useStore(chosenTheme);
  useLayoutEffect(() => {
    document.documentElement.dataset.theme = theme;
  }, [theme]);
  return <IconButton icon="theme" label="Switch between light and dark" onClick={toggleTheme} />;
}
