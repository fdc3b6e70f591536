import type { DefaultOptions } from "@tanstack/react-query";
import { ApiError } from "./client";

export const defaultOptions: DefaultOptions = {
  // The server is often on this very machine, so the browser's idea of being offline means nothing.
  queries: {
    networkMode: "always",
    retry: (failures, error) => failures < 2 && error instanceof ApiError && error.passing,
  },
  mutations: { networkMode: "always" },
};
