// Keeps the TypeScript in layers. `npm run check` applies these rules.

const SDK = "^clients/js/src/";

/** Loose files are in no folder of their own, so the SDK's layers are named, from the lowest up. */
const SDK_LAYERS = [
  "(generated|math)/",
  "(addresses|amount|refusal|secrets|text)\\.ts$",
  "external/",
  "(?!addresses|amount|refusal|secrets|text|instruction|index)[^/]+$",
  "quote/",
  "instruction\\.ts$",
  "rpc/",
  "(pool-file/|index\\.ts$)",
].map((layer) => SDK + layer);

export default {
  forbidden: [
    { name: "circle-of-files", severity: "error", from: {}, to: { circular: true } },
    {
      name: "circle-of-folders",
      severity: "error",
      scope: "folder",
      from: {},
      to: { circular: true },
    },
    ...SDK_LAYERS.slice(0, -1).map((layer, index) => ({
      name: "import-from-a-higher-layer",
      severity: "error",
      from: { path: layer },
      to: { path: SDK_LAYERS.slice(index + 1) },
    })),
  ],
  options: {
    includeOnly: "^(app/src|clients/js/src|migrations)/",
    doNotFollow: `${SDK}generated/`,
    // An import of a type ties two files together too.
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["uamm-source"] },
  },
};
