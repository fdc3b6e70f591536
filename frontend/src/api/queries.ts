import { MutationCache, notifyManager, QueryClient } from "@tanstack/react-query";
import { showError } from "../shared/notify";
import { ApiError } from "./client";

// By default an answer waits for a timer, and so often for a whole frame.
notifyManager.setScheduler(queueMicrotask);

export const queryClient = new QueryClient({
  defaultOptions: {
    // The server is often on this very machine, so the browser's idea of being offline means nothing.
    queries: {
      networkMode: "always",
      retry: (failures, error) => failures < 2 && error instanceof ApiError && error.passing,
    },
    mutations: { networkMode: "always" },
  },
  mutationCache: new MutationCache({
    onError: (error, _variables, _result, mutation) => {
      if (!mutation.meta?.showsOwnError) showError(error);
    },
  }),
});
