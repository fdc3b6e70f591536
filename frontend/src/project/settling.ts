import type { Api, Edit } from "../api/types";

/** The edits to send again once the writer has chosen. A value that changes yet again is refused yet again. */
export function settled(edits: Edit[], conflicts: Api["Conflict"][], keep: "theirs" | "yours"): Edit[] {
  const clashes = new Map<string, Api["Conflict"][]>();
  for (const found of conflicts) {
    const key = `${found.list}/${found.key}`;
    clashes.set(key, [...(clashes.get(key) ?? []), found]);
  }
  return edits.flatMap((edit) => {
    const own = clashes.get(`${edit.list}/${edit.key}`);
    if (!own) return edit;
    const theirs = Object.fromEntries(own.map(({ field, theirs }) => [field, theirs]));
    if (keep === "yours") return { ...edit, expect: { ...edit.expect, ...theirs } };
    const rest = Object.entries(edit.fields ?? {}).filter(([path]) => !(path in theirs));
    return edit.op === "update" && rest.length ? { ...edit, fields: Object.fromEntries(rest) } : [];
  });
}
