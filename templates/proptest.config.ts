import { defineConfig } from "proptest";

export default defineConfig({
  // How many cases each property gets, unless it says otherwise.
  runs: 1000,
});
