import { useQuery } from "@tanstack/react-query";
import { post } from "../api/client";
import { queryClient } from "../api/queries";
import type { Api } from "../api/types";
import { useAskedRevision } from "../dashboard/useStudy";
import { useLive } from "./context";

type Progress = Pick<Api["UncertaintyBody"], "state" | "progress" | "failure">;

/** Asks for an analysis that runs as a job, until it ends. An answer is never for another question. */
export function useLongStudy<T extends Progress>(route: string, body: object, enabled = true) {
  const path = `${useLive().path}what-if/${route}/`;
  const queryKey = [path, useAskedRevision(), body];
  const isRunning = (found?: T) => found?.state === "queued" || found?.state === "running";
  const { data, error } = useQuery({
    queryKey,
    queryFn: () => post<T>(path, body),
    enabled,
    gcTime: 60_000,
    staleTime: ({ state }) => (state.data?.state === "done" ? Infinity : 0),
    refetchInterval: ({ state }) => isRunning(state.data) && Math.min(1000, 120 * state.dataUpdateCount),
  });
  const act = (action: string) => async () => {
    await queryClient.cancelQueries({ queryKey });
    queryClient.setQueryData(queryKey, await post<T>(path, { ...body, action }));
  };
  return {
    data: enabled ? data : undefined,
    isRunning: enabled && !error && (!data || isRunning(data)),
    failure: error?.message ?? data?.failure,
    stop: act("stop"),
    restart: act("restart"),
  };
}

export type LongStudy = ReturnType<typeof useLongStudy<Progress>>;
