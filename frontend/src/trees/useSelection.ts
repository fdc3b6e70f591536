import { useMemo } from "react";
import { useSearchParams } from "react-router";
import type { Api } from "../api/types";
import { useWhatIf } from "../dashboard/useStudy";
import { addressIn, planOf, selectionAt } from "../dashboard/whatIf";
import { useProject } from "../project/context";
import { ordered } from "../project/tables";

export type Likelihoods = Pick<Api["PlanResult"], "selection" | "risks" | "bounds" | "unmitigated_likelihood">;

/** The plan, or the what-if in the address, and the likelihoods that it gives. */
export function useSelection() {
  const [query] = useSearchParams();
  const { from, on, off } = addressIn(query);
  const mitigations = ordered(useProject((state) => state.tables.mitigations));
  const whatIf = useMemo(() => {
    const chosen = selectionAt(mitigations, { from, on, off });
    return chosen.join() === planOf(mitigations).join() ? null : chosen;
  }, [mitigations, from, on, off]);
  const plan = useProject((state) => state.result);
  const tried = useWhatIf<Api["WhatIfResult"]>("", { selection: whatIf }, !!whatIf);
  const answer = tried.isPlaceholderData ? undefined : tried.data;
  const last = tried.data;
  const likelihoods = useMemo((): Likelihoods | null => {
    if (!whatIf) return plan;
    const found = answer ?? last;
    return found && plan ? { ...found, unmitigated_likelihood: plan.unmitigated_likelihood } : null;
  }, [whatIf, plan, answer, last]);
  return { whatIf, likelihoods };
}
