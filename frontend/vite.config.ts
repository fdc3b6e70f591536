import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";

export default defineConfig({
  base: "/static/",
  plugins: [react()],
  logLevel: "warn",
  // Plotly alone is over a megabyte, in a chunk of its own.
  build: { outDir: "../ddp_web/page", emptyOutDir: true, chunkSizeWarningLimit: 1500 },
});
