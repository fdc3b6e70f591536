import type { Api, Edit } from "../api/types";
import { newId, setFields } from "../project/edits";
import type { Tables } from "../project/tables";
import type { Source } from "../sources/numbers";

type Demands = Extract<Api["Evidence"]["data"], { kind: "demands" }>;
export type Results = { name: string; trials: number; failures: number };

/** What new tests of an event build on. `into` is evidence of its own, which they extend. */
export type Start = { data: Demands; into?: string; says: string };

const from = (a: number, b: number): Demands => ({ kind: "demands", prior: { a, b }, stages: [], modes: [] });

function usersOf(tables: Tables, evidence: string): number {
  const records = [tables.risks, tables.impacts, tables.effects].flatMap((table) => [...table.values()]);
  const sources = records.flatMap(({ sources }): Source[] => Object.values(sources));
  return sources.filter((source) => source.kind === "evidence" && source.evidence === evidence).length;
}

export function startOf(tables: Tables, event: string): Start {
  const source = tables.risks.get(event)?.sources.likelihood;
  const item = source?.kind === "evidence" ? tables.evidence.get(source.evidence) : undefined;
  if (source?.kind !== "evidence" || item?.data.kind !== "demands") {
    const what = source ? "the source that it has now" : "the number that it has now";
    return {
      data: from(0.5, 0.5),
      says: `Its likelihood will follow these tests alone, in place of ${what}.`,
    };
  }
  const { data, id, name } = item;
  if (!source.part && usersOf(tables, id) === 1)
    return { data, into: id, says: `They are added to the evidence “${name}”.` };
  // Tests of this event say nothing of the others that share the evidence.
  const says = `The evidence “${name}” covers more than this event, so the event gets its own, which starts from it.`;
  const mode = data.modes.find((each) => each.id === source.part);
  if (!mode) return { data: { ...data, modes: [] }, says };
  const sum = <T>(items: T[], of: (item: T) => number) => items.reduce((total, each) => total + of(each), 0);
  const share = mode.share / sum(data.modes, (each) => each.share);
  const a = share * (data.prior.a + sum(data.stages, (stage) => stage.weight * stage.failures));
  return {
    data: from(a, data.prior.a + data.prior.b + sum(data.stages, (stage) => stage.weight * stage.trials) - a),
    says,
  };
}

export function withResults(tables: Tables, event: string, results: Results): Edit[] {
  const { data: before, into } = startOf(tables, event);
  const data = { ...before, stages: [...before.stages, { ...results, kind: "test", weight: 1 }] };
  if (into) return setFields(tables, "evidence", into, { data });
  const name = `Tests of: ${tables.risks.get(event)?.name}`.slice(0, 2000);
  const key = newId(name, (id) => tables.evidence.has(id));
  return [
    { op: "create", list: "evidence", key, fields: { name, data } },
    ...setFields(tables, "risks", event, {
      "sources/likelihood": { kind: "evidence", evidence: key, part: "" },
    }),
  ];
}
