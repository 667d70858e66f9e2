import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import reactHooks from "eslint-plugin-react-hooks";
import globals from "globals";
import typescript from "typescript-eslint";

export default defineConfig(
  globalIgnores(["target", ".anchor", "**/dist", "**/test-results", "clients/js/src/generated"]),
  js.configs.recommended,
  typescript.configs.strict,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: { eqeqeq: "error" },
  },
  {
    files: ["clients/js/src/**", "migrations/*.ts", "app/src/**"],
    rules: { "@typescript-eslint/explicit-module-boundary-types": "error" },
  },
  {
    files: ["clients/js/src/**", "migrations/*.ts", "app/src/**"],
    rules: {
      "no-restricted-imports": [
        "error",
        {
          name: "@solana/kit",
          importNames: ["createSolanaRpc", "createDefaultRpcTransport"],
          message: "Use the SDK's createClient, whose transport keeps keys out of its errors.",
        },
      ],
    },
  },
  { files: ["app/src/**"], extends: [reactHooks.configs.flat.recommended] },
);
