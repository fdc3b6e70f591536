import type { Edit, Risk } from "../api/types";
import { EntryError } from "../grid/sheet";
import { clearLink, type Fields, newId, setFields } from "../project/edits";
import { atOrBelow } from "../project/links";
import { keyOf, nameIn, ordered, type Tables } from "../project/tables";
import { groupsIn } from "../trees/gates";
import { withSoftware } from "./natures";

/** A risk of the model, or the fields of one to make. */
export type Chosen = string | (Fields & { name: string });
export type Context = { gate: Risk; conditions: string[]; responses: string[] };

/** The AND gates that join software to something else, however they were made. */
export function contextsIn(risks: Tables["risks"]): Context[] {
  const touched = withSoftware(risks);
  return ordered(risks).flatMap((gate) => {
    if (gate.gate !== "and" || !touched.has(gate.id)) return [];
    const conditions = gate.inputs.filter((id) => !touched.has(id));
    return conditions.length
      ? { gate, conditions, responses: gate.inputs.filter((id) => touched.has(id)) }
      : [];
  });
}

export const canTakeContext = ({ gate }: Risk) => !["end_state", "true", "false"].includes(gate ?? "");

const MOST_LETTERS = 2000;

/** Puts "condition AND response" among the causes of an outcome. */
export function withContext(tables: Tables, condition: Chosen, response: Chosen, outcome: Chosen): Edit[] {
  const given = [condition, response].filter((each) => typeof each === "string");
  if (condition === response) throw new EntryError("The condition and the response must be two events.");
  if (typeof outcome === "string" && atOrBelow(tables.risks, given).has(outcome))
    throw new EntryError(
      `“${nameIn(tables.risks, outcome)}” would be its own cause. Choose a risk higher in the tree.`,
    );
  const target = typeof outcome === "string" ? tables.risks.get(outcome) : undefined;
  const [edits, made] = [[] as Edit[], new Set<string>()];
  function idOf(chosen: Chosen): string {
    if (typeof chosen === "string") return chosen;
    const key = newId(chosen.name, (id) => tables.risks.has(id) || made.has(id));
    const fields = { folder: target?.folder ?? "", ...chosen, name: chosen.name.slice(0, MOST_LETTERS) };
    made.add(key);
    edits.push({ op: "create", list: "risks", key, fields });
    return key;
  }
  const name = typeof condition === "string" ? nameIn(tables.risks, condition) : condition.name;
  const inputs = [idOf(condition), idOf(response)];
  const context = idOf({ name: `${name}, and the software responds wrongly`, gate: "and", inputs });
  if (typeof outcome !== "string") idOf({ ...outcome, gate: "or", inputs: [context] });
  if (!target) return edits;
  if (target.gate === "or")
    return [...edits, ...setFields(tables, "risks", target.id, { [`inputs/${context}`]: true })];

  // The outcome keeps its id, and so its place in every tree. What it was becomes its other cause.
  const { gate, min, likelihood, repair, sources, nature } = target;
  const was = { gate, min, inputs: target.inputs, likelihood, repair, sources, nature };
  const rest = idOf({ name: `${target.name}: other causes`, ...was });
  const fields = {
    gate: "or",
    min: null,
    inputs: [rest, context],
    likelihood: null,
    repair: {},
    sources: {},
    nature: null,
  };
  const expect = { gate, likelihood, inputs: target.inputs };
  return [
    ...edits,
    ...moved(tables, target.id, rest),
    { op: "update", list: "risks", key: target.id, fields, expect },
  ];
}

/** What acted on the old causes goes with them. Alleviations act on the impacts, which stay. */
function moved(tables: Tables, from: string, to: string): Edit[] {
  const effects = ordered(tables.effects)
    .filter(({ risk, kind }) => risk === from && kind !== "alleviation" && kind !== "aggravation")
    .flatMap((effect): Edit[] => {
      const { value, notes, sources } = effect;
      const key = keyOf("effects", { ...effect, risk: to });
      return [
        ...clearLink(tables, "effects", keyOf("effects", effect)),
        { op: "set", list: "effects", key, fields: { value, notes, sources } },
      ];
    });
  const group = groupsIn(tables).get(from);
  const members = group?.members.map((id) => (id === from ? to : id));
  return [...effects, ...(group ? setFields(tables, "common_causes", group.id, { members }) : [])];
}
