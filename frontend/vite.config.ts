import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";

export default defineConfig({
  base: "/static/",
  plugins: [react()],
  logLevel: "warn",
  build: {
    outDir: "../ddp_web/page",
    emptyOutDir: true,
    // Plotly alone is over a megabyte, in a chunk of its own.
    chunkSizeWarningLimit: 1500,
    rolldownOptions: { input: ["index.html", "panel.html"] },
  },
});
