import { expect, test } from "vitest";
import type { Edit } from "../api/types";
import type { Fields } from "../project/edits";
import { withEdits } from "../project/optimistic";
import { KEY_FIELDS, type TableName, type Tables } from "../project/tables";
import { contextsIn, withContext } from "./contextEdits";
import { withResults } from "./recording";

const empty = Object.fromEntries(
  Object.keys(KEY_FIELDS).map((name) => [name, new Map()]),
) as unknown as Tables;
const made = (list: TableName, key: string, fields: Fields): Edit => ({ op: "create", list, key, fields });
const risk = (key: string, fields: Fields) => made("risks", key, { name: key, ...fields });
const [LEAK, WRONG] = [{ name: "Leak" }, { name: "Wrong", nature: "software" }];

test("a basic event that takes a context hands what it was to its other causes", () => {
  const before = withEdits(empty, [
    risk("stall", { likelihood: 0.2, nature: "hardware" }),
    made("effects", "m/stall/prevention", { value: 0.5 }),
    made("effects", "m/stall/alleviation", { value: 0.3 }),
    made("common_causes", "g", { members: ["stall", "twin"] }),
  ]);
  const after = withEdits(before, withContext(before, LEAK, WRONG, "stall"));
  const [rest = "", context] = after.risks.get("stall")?.inputs ?? [];
  expect(after.risks.get("stall")).toMatchObject({ gate: "or", likelihood: null });
  expect(after.risks.get(rest)).toMatchObject({ gate: null, likelihood: 0.2, nature: "hardware" });
  expect([...after.effects.keys()]).toEqual(["m/stall/alleviation", `m/${rest}/prevention`]);
  expect(after.common_causes.get("g")?.members).toEqual([rest, "twin"]);
  expect(contextsIn(after.risks).map(({ gate }) => gate.id)).toEqual([context]);
});

test("an outcome cannot be under its own condition", () => {
  const tables = withEdits(empty, [risk("low", {}), risk("high", { gate: "or", inputs: ["low"] })]);
  expect(() => withContext(tables, "high", WRONG, "low")).toThrow("“low” would be its own cause");
});

function recorded(parts: string[]) {
  const stages = [{ trials: 9, failures: 1, weight: 1 }];
  const modes = [1, 3].map((share) => ({ id: `m${share}`, share }));
  const before = withEdits(empty, [
    made("evidence", "old", { data: { kind: "demands", prior: { a: 1, b: 2 }, stages, modes } }),
    ...parts.map((part, n) =>
      risk(`r${n}`, { sources: { likelihood: { kind: "evidence", evidence: "old", part } } }),
    ),
  ]);
  const after = withEdits(before, withResults(before, "r0", { name: "", trials: 50, failures: 0 }));
  expect(after.risks.get("r0")?.sources.likelihood).toMatchObject({
    evidence: [...after.evidence.keys()].at(-1),
  });
  return [...after.evidence.values()].map(({ data }) => data);
}

test("tests extend an event's own evidence, and never credit another event or mode", () => {
  const [old, both] = [{ stages: [{ trials: 9 }] }, { stages: [{ trials: 9 }, { trials: 50 }] }];
  expect(recorded([""])).toMatchObject([both]);
  expect(recorded(["", ""])).toMatchObject([old, both]);
  expect(recorded(["m1"])).toMatchObject([old, { prior: { a: 0.5, b: 11.5 }, stages: [{ trials: 50 }] }]);
});
