import { useMutation, useQuery } from "@tanstack/react-query";
import { useEffect } from "react";
import { useSearchParams } from "react-router";
import { get, post } from "../api/client";
import { queryClient } from "../api/queries";
import type { Api } from "../api/types";
import { useAskedRevision } from "../dashboard/useStudy";
import { useLive } from "../project/context";
import { useAddress } from "../shared/address";

export type Search = Api["SearchBody"];
export type Asked = Search["request"];
export type Findings = NonNullable<Search["findings"]>;
export type Plan = Findings["plans"][number];

export const isUnfinished = (search?: Pick<Search, "state">) =>
  search?.state === "queued" || search?.state === "running";

/** The search that the address names or, failing that, the latest of its kind. */
export function useSearch(kind: Asked["kind"]) {
  const path = `${useLive().path}searches/`;
  const setAddress = useAddress();
  const list = useQuery({ queryKey: [path], queryFn: () => get<Api["SearchHead"][]>(path) });
  const earlier = list.data?.filter(({ request }) => request.kind === kind) ?? [];
  const id = useSearchParams()[0].get("search") ?? earlier[0]?.id;
  const shown = useQuery({
    queryKey: [path, id],
    queryFn: () => get<Search>(`${path}${encodeURIComponent(id ?? "")}/`),
    enabled: !!id,
    refetchInterval: ({ state }) => isUnfinished(state.data) && 400,
  });
  const revision = useAskedRevision();
  useEffect(() => void queryClient.invalidateQueries({ queryKey: [path, id] }), [revision]);
  const stop = () => post<Search>(`${path}${id}/stop/`);
  const starting = useMutation({
    mutationFn: (asked: Partial<Asked>) => post<Search>(path, { ...asked, kind }),
    onSuccess(search) {
      queryClient.setQueryData([path, search.id], search);
      setAddress({ search: search.id, point: null }, { replace: false });
      list.refetch();
    },
    meta: { showsOwnError: true },
  });
  const stopping = useMutation({ mutationFn: stop });
  return {
    search: shown.data,
    error: shown.error,
    isLoading: list.isLoading || shown.isLoading,
    earlier,
    starting,
    stopping,
  };
}

export function standing({ optimal, gap }: Plan): string {
  if (optimal) return "Proved best";
  // Rounded up, since it is a promise.
  return gap === null || gap > 0.5
    ? "Best found"
    : `Within ${Math.ceil(gap * 1e4) / 100} % of the best possible`;
}
