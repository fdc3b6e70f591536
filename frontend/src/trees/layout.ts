import { hierarchy, tree } from "d3-hierarchy";
import type { Api, Risk } from "../api/types";
import { LETTERS } from "../model/links";
import { parentsIn } from "../project/links";
import { nameIn, own, type Tables } from "../project/tables";
import { number } from "../shared/format";

export const WIDTH = 196;
export const LINE = 15;
export const SYMBOL = 44;
const GAP = 18;
const OPEN_AT_FIRST = 60;
const MOST_LINKS = 3;

export type Note = { text: string; value: string; tone: "objective" | "on" | "off" };

/** One place where a risk is drawn. A shared subtree is opened at the first only. */
export type Drawn = {
  key: string;
  risk: Risk;
  parent?: Drawn;
  children: Drawn[];
  /** Why its causes are not drawn here. */
  hidden?: "folded" | "elsewhere";
  shared: boolean;
  name: string[];
  likelihood: string;
  notes: Note[];
  tooltip: string;
  x: number;
  y: number;
  height: number;
};

let ruler: CanvasRenderingContext2D | undefined;

/** SVG cannot wrap text. The last line ends in an ellipsis if there is more. */
export function wrapped(text: string, width: number, font: string, most: number): string[] {
  ruler ??= document.createElement("canvas").getContext("2d") as CanvasRenderingContext2D;
  ruler.font = `${font} "Inter Variable", Arial, sans-serif`;
  const fits = (line: string) => (ruler?.measureText(line).width ?? 0) <= width;
  const lines = [];
  let rest = text.trim().replace(/\s+/g, " ");
  while (rest) {
    if (fits(rest)) return [...lines, rest];
    const letters = [...rest.slice(0, 80)];
    while (letters.length > 1 && !fits(`${letters.join("")}…`)) letters.pop();
    const start = letters.join("");
    if (lines.length + 1 === most) return [...lines, `${start}…`];
    const end = rest.lastIndexOf(" ", start.length) > 0 ? rest.lastIndexOf(" ", start.length) : start.length;
    lines.push(rest.slice(0, end));
    rest = rest.slice(end).trimStart();
  }
  return lines;
}

/** The gates that are open before anyone folds one: the top levels, as far as they stay readable. */
function openAtFirst(tables: Tables, top: string): Set<string> {
  const [reached, open] = [new Set([top]), new Set<string>()];
  for (const id of reached) {
    const inputs = tables.risks.get(id)?.inputs ?? [];
    if (open.size && reached.size + inputs.length > OPEN_AT_FIRST) break;
    open.add(id);
    for (const input of inputs) reached.add(input);
  }
  return open;
}

function notesByRisk(tables: Tables, selection: ReadonlySet<string>): Map<string, Note[]> {
  const notes = new Map<string, Note[]>();
  const add = (risk: string, note: Note) => notes.get(risk)?.push(note) ?? notes.set(risk, [note]);
  for (const { risk, objective, value } of tables.impacts.values()) {
    if (value)
      add(risk, { text: nameIn(tables.objectives, objective), value: number(value), tone: "objective" });
  }
  for (const { risk, mitigation, kind, value } of tables.effects.values()) {
    const tone = selection.has(mitigation) ? "on" : "off";
    if (value)
      add(risk, {
        text: nameIn(tables.mitigations, mitigation),
        value: `${LETTERS[kind]} ${number(value)}`,
        tone,
      });
  }
  return notes;
}

function brief(notes: Note[]): Note[] {
  const objectives = notes.filter(({ tone }) => tone === "objective");
  const mitigations = [
    ...notes.filter(({ tone }) => tone === "on"),
    ...notes.filter(({ tone }) => tone === "off"),
  ];
  return [objectives, mitigations].flatMap((group) =>
    group.length > MOST_LINKS
      ? [
          ...group.slice(0, MOST_LINKS - 1),
          { ...(group.at(-1) as Note), text: `and ${group.length - MOST_LINKS + 1} more`, value: "" },
        ]
      : group,
  );
}

export function laidOut(
  tables: Tables,
  result: Api["PlanResult"] | null,
  top: string,
  folds: ReadonlyMap<string, boolean>,
): Drawn[] {
  const [open, parents] = [openAtFirst(tables, top), parentsIn(tables.risks)];
  const notes = notesByRisk(tables, new Set(result?.selection));
  function drawn(risk: Risk, parent?: Drawn): Drawn {
    const [before, after] = [
      own(result?.unmitigated_likelihood, risk.id),
      own(result?.risks, risk.id)?.likelihood,
    ];
    const unknown = !risk.gate && risk.likelihood === null;
    const [from, to] = [before, after].map((value) => (value === undefined ? "…" : number(value)));
    const all = notes.get(risk.id) ?? [];
    const [name, shown] = [wrapped(risk.name, WIDTH - 16, "600 12px", 3), brief(all)];
    return {
      key: `${parent?.risk.id ?? ""}/${risk.id}`,
      ...{ risk, parent, name, children: [], x: 0, y: 0, notes: shown },
      shared: (parents.get(risk.id)?.length ?? 0) > 1,
      likelihood: `${unknown ? "? (counts as 1)" : from}${from === to ? "" : ` → ${to}`}`,
      tooltip: [risk.name, ...all.map(({ text, value }) => `${text}: ${value}`)].join("\n"),
      height: 14 + LINE * (name.length + 1 + shown.length) + (shown.length ? 6 : 0),
    };
  }

  const root = tables.risks.get(top);
  if (!root) return [];
  const [all, opened, waiting] = [[] as Drawn[], new Set<string>(), [drawn(root)]];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    const { id, inputs } = node.risk;
    all.push(node);
    if (inputs.length && opened.has(id)) node.hidden = "elsewhere";
    else if (inputs.length && (folds.get(id) ?? !open.has(id))) node.hidden = "folded";
    else
      node.children = inputs
        .flatMap((input) => tables.risks.get(input) ?? [])
        .map((risk) => drawn(risk, node));
    if (node.children.length) opened.add(id);
    for (const child of node.children.toReversed()) waiting.push(child);
  }

  const placed = tree<Drawn>()
    .nodeSize([WIDTH + GAP, 1])
    .separation(() => 1)(hierarchy(all[0] as Drawn))
    .descendants();
  // Breadth first, so each level is complete before the next begins.
  const levels = [0];
  for (const { data, depth, x } of placed) {
    [data.x, data.y] = [x, levels[depth] as number];
    levels[depth + 1] = Math.max(levels[depth + 1] ?? 0, data.y + data.height + SYMBOL + 34);
  }
  return all;
}

export function boundsOf(nodes: Drawn[]) {
  const most = (of: (node: Drawn) => number) => nodes.reduce((far, node) => Math.max(far, of(node)), 0);
  const left = -most(({ x }) => -x) - WIDTH / 2 - 20;
  return {
    left,
    top: -24,
    width: most(({ x }) => x) + WIDTH / 2 + 20 - left,
    height: most(({ y, height }) => y + height) + SYMBOL + 50,
  };
}
