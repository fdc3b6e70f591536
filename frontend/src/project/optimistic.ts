import type { Edit, Risk } from "../api/types";
import { type Fields, stepsOf, valueAt } from "./edits";
import { type AnyRecord, changed, KEY_FIELDS, ordered, own, type TableName, type Tables } from "./tables";

const ITEM = { folder: "", owner: "", notes: "" };
const DEFAULTS: Record<TableName, Fields> = {
  header: {},
  phases: {},
  resources: { unit: "" },
  objectives: { ...ITEM, weight: 1 },
  risks: {
    ...ITEM,
    likelihood: null,
    gate: null,
    min: null,
    inputs: [],
    repair: {},
    nature: null,
    sources: {},
  },
  mitigations: {
    ...ITEM,
    kind: "prevention",
    costs: {},
    selected: false,
    status: "optional",
    needs: [],
    one_of: [],
    state: "proposed",
    due: null,
    sources: {},
  },
  impacts: { notes: "", sources: {} },
  effects: { notes: "", sources: {} },
  scenarios: { notes: "", selection: [] },
  factors: {
    ...ITEM,
    states: ["yes", "no"],
    parents: [],
    table: [],
    observed: null,
    judgements: [],
    at: null,
  },
  evidence: ITEM,
  functions: { ...ITEM, entry_points: [] },
  parameters: { unit: "", notes: "" },
  common_causes: { model: "beta", notes: "" },
  event_trees: { ...ITEM, initiator: null, pivots: [], sequences: [] },
};

/** A guess at what edits will do, shown until the server says what they did. */
export function withEdits(tables: Tables, edits: Edit[]): Tables {
  if (!edits.length) return tables;
  return changed(tables, (writable) => {
    const ends = new Map<TableName, number>();
    const gone = new Set<string>();
    function place(list: TableName, key: string, before?: string | null): number {
      const table = writable(list);
      const high = before ? table.get(before)?.position : undefined;
      if (high === undefined) {
        ends.set(list, (ends.get(list) ?? highestBelow(table, Infinity, key, -1)) + 1);
        return ends.get(list) as number;
      }
      return (high + highestBelow(table, high, key, high - 2)) / 2;
    }
    for (const { op, list, key: given, fields = {}, before } of edits) {
      const key = given ?? "";
      const old = writable(list).get(key);
      if (op === "delete") {
        writable(list).delete(key);
        gone.add(`${list}/${key}`);
      } else if (old || op === "create" || op === "set") {
        const identity = Object.fromEntries(KEY_FIELDS[list].map((field, n) => [field, key.split("/")[n]]));
        const phase = list === "mitigations" && { phase: ordered(tables.phases)[0]?.id };
        let record: Fields = old ?? { ...DEFAULTS[list], ...phase, ...identity };
        for (const [path, value] of Object.entries(fields)) {
          // A typed number takes the place of its source.
          if (valueAt(record, `sources/${path}`) && !(`sources/${path}` in fields))
            record = withValue(record, ["sources", path], null);
          record = withValue(record, stepsOf(path), value);
        }
        const position = old && op !== "move" ? old.position : place(list, key, before);
        writable(list).set(key, { ...record, position });
      }
    }
    if (edits.some(({ op, list }) => op === "delete" && KEY_FIELDS[list].length === 1)) {
      removeDependents(gone, writable);
    }
  });
}

function highestBelow(table: Map<string, AnyRecord>, limit: number, except: string, least: number): number {
  let highest = least;
  for (const [key, { position }] of table) {
    if (key !== except && position < limit && position > highest) highest = position;
  }
  return highest;
}

function withValue(node: Fields, [field = "", ...steps]: string[], value: unknown, nested = false): Fields {
  const inner = own(node, field);
  if (steps.length && Array.isArray(inner)) {
    const others = inner.filter((input) => input !== steps[0]);
    return { ...node, [field]: value ? [...others, steps[0]] : others };
  }
  if (steps.length) return { ...node, [field]: withValue((inner ?? {}) as Fields, steps, value, true) };
  const { [field]: _, ...rest } = node;
  return nested && value === null ? rest : { ...node, [field]: value };
}

function removeDependents(gone: Set<string>, writable: (name: TableName) => Map<string, AnyRecord>): void {
  for (const list of ["impacts", "effects"] as const) {
    for (const [key, link] of writable(list)) {
      if (KEY_FIELDS[list].some((end) => gone.has(`${end}s/${link[end]}`))) writable(list).delete(key);
    }
  }
  for (const [key, risk] of writable("risks")) {
    const all = risk.inputs as Risk["inputs"];
    const inputs = all.filter((input) => !gone.has(`risks/${input}`));
    if (inputs.length < all.length) writable("risks").set(key, { ...risk, inputs });
  }
}
