import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { useCallback, useMemo, useState } from "react";
import { useSearchParams } from "react-router";
import { post } from "../api/client";
import type { Api } from "../api/types";
import { useLive, useProject } from "../project/context";
import { ordered } from "../project/tables";
import { useAddress } from "../shared/address";
import { type Address, addressIn, flipped, planOf, selectionAt } from "./whatIf";

export type Comparison = "plan" | "none" | "previous";

/** Asks the server about a selection, and keeps the last answer on screen until the next arrives. */
export function useWhatIf<T>(route: string, body: object, enabled = true) {
  const live = useLive();
  // A new stored result is the signal to ask again, so a burst of edits costs a page few requests.
  const [opened] = useState(live.state.revision);
  const revision = useProject((state) => Math.max(opened, state.resultRevision));
  return useQuery({
    queryKey: [live.id, route, revision, body],
    queryFn: () => post<T>(`${live.path}what-if/${route}/`, body),
    placeholderData: keepPreviousData,
    structuralSharing: false,
    staleTime: Infinity,
    gcTime: 0,
    refetchInterval: (query) => (query.state.error ? 3000 : false),
    enabled,
  });
}

/** The selection on screen, its results, and the ways to change it. */
export function useStudy() {
  const live = useLive();
  const setAddress = useAddress();
  const [query] = useSearchParams();
  const { from, on, off } = addressIn(query);
  const mitigations = ordered(useProject((state) => state.tables.mitigations));
  const selection = useMemo(() => selectionAt(mitigations, { from, on, off }), [mitigations, from, on, off]);
  const differences = useMemo(() => {
    const [plan, chosen] = [new Set(planOf(mitigations)), new Set(selection)];
    return mitigations.filter(({ id }) => plan.has(id) !== chosen.has(id)).map(({ id }) => id);
  }, [mitigations, selection]);
  const isWhatIf = differences.length > 0;

  const [previous, setPrevious] = useState<string[] | null>(null);
  const comparison = (["none", "previous"] as const).find((name) => name === query.get("compare")) ?? "plan";
  const stillThere = previous?.filter((id) => live.state.tables.mitigations.has(id)) ?? null;
  const asked = { selection: isWhatIf ? selection : null };
  const compare = { plan: null, none: "none", previous: stillThere }[comparison];
  const dashboard = useWhatIf<Api["Dashboard"]>("dashboard", { ...asked, compare });

  // Worth takes longer than the charts, so it waits for them.
  const planWorth = useProject((state) => state.result?.worth);
  const settled = dashboard.isSuccess && !dashboard.isPlaceholderData;
  const whatIfWorth = useWhatIf<Api["WorthBody"]>("worth", asked, isWhatIf && settled);

  const go = useCallback(
    (next: (now: Address) => Address) => {
      const now = addressIn(new URLSearchParams(location.search));
      setPrevious(selectionAt(ordered(live.state.tables.mitigations), now));
      // Each step is in the browser's history, so Back takes a flip back.
      setAddress(next(now), { replace: false });
    },
    [live, setAddress],
  );
  const flip = useCallback(
    (id: string) => go((now) => flipped(ordered(live.state.tables.mitigations), now, id)),
    [go, live],
  );
  const startFrom = (from: "all" | "none" | null) => go(() => ({ from, on: null, off: null }));

  async function applyToPlan(): Promise<void> {
    const edits = differences.map(
      (key) =>
        ({ op: "update", list: "mitigations", key, fields: { selected: selection.includes(key) } }) as const,
    );
    const address = location.search;
    await live.edit(edits);
    if (location.search === address) setAddress({ from: null, on: null, off: null });
  }

  return {
    asked,
    selection,
    differences,
    isWhatIf,
    comparison,
    dashboard,
    worth: isWhatIf ? (whatIfWorth.data?.worth ?? planWorth) : planWorth,
    worthIsCurrent: !isWhatIf || (whatIfWorth.isSuccess && !whatIfWorth.isPlaceholderData),
    flip,
    startFrom,
    applyToPlan,
  };
}

export type Study = ReturnType<typeof useStudy>;
