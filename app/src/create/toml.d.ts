/** An example pool file without its amounts, which `vite.config.ts` reads as it builds. */
declare module "*.toml" {
  import type { NewPool, OpeningAsset } from "@uamm/sdk";

  const example: Omit<NewPool, "assets"> & { assets: Omit<OpeningAsset, "amount">[] };
  export default example;
}
