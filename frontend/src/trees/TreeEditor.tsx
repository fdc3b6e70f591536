import { Button, Group } from "@mantine/core";
import { type KeyboardEvent, useEffect, useMemo, useState } from "react";
import { Link } from "react-router";
import type { Risk } from "../api/types";
import { readShare, typedNumber } from "../grid/numbers";
import { ItemInspector } from "../inspector/ItemInspector";
import { SavedField } from "../inspector/SavedText";
import { useCanEdit, useLive, useProject } from "../project/context";
import { cellQuery, useSharedCursor } from "../project/cursor";
import { askToDelete } from "../project/deleting";
import { setFields } from "../project/edits";
import { atOrAbove, atOrBelow, parentsIn } from "../project/links";
import { headerOf, nameIn } from "../project/tables";
import { Choice } from "../shared/Choice";
import { askName } from "../shared/dialogs";
import { showError } from "../shared/notify";
import { Canvas } from "./Canvas";
import { CausesDialog } from "./CausesDialog";
import { detached, gateChoices, gateText, readGate, underNewGate } from "./gates";
import { type Drawn, laidOut } from "./layout";

type Props = { top: string; risk: string; onChoose: (risk: string) => void };

export function TreeEditor({ top, risk, onChoose }: Props) {
  const live = useLive();
  const canEdit = useCanEdit();
  const tables = useProject((state) => state.tables);
  const result = useProject((state) => state.result);
  const failure = useProject((state) => state.failure);
  const { onCell, marks } = useSharedCursor();
  const [folds, setFolds] = useState<ReadonlyMap<string, boolean>>(new Map());
  const [place, setPlace] = useState("");
  const [adding, setAdding] = useState<string | null>(null);
  const nodes = useMemo(() => laidOut(tables, result, top, folds), [tables, result, top, folds]);
  const found = nodes.filter((node) => node.risk.id === risk);
  const chosen = (found.find(({ key }) => key === place) ?? found[0] ?? nodes[0]) as Drawn;
  const { id } = chosen.risk;
  const fold = (ids: Iterable<string>, folded: boolean) =>
    setFolds(new Map([...folds, ...[...ids].map((id) => [id, folded] as const)]));
  // A risk that was searched for may lie inside folded gates.
  const closedAbove = found.length
    ? []
    : [...atOrAbove(tables.risks, [risk])].filter((id) => id !== risk && folds.get(id) !== false);
  if (closedAbove.length) fold(closedAbove, false);
  useEffect(() => onCell([id, ""]), [onCell, id]);

  function choose(node: Drawn) {
    setPlace(node.key);
    onChoose(node.risk.id);
  }
  function onFold(node: Drawn) {
    if (node.hidden === "elsewhere")
      choose(nodes.find((other) => other.risk === node.risk && other.children.length) ?? node);
    else fold([node.risk.id], !node.hidden);
  }
  function addCauses() {
    fold([id], false);
    setAdding(id);
  }
  const remove = () => askToDelete(live, "risks", [id]);
  function onKey({ key }: KeyboardEvent): boolean {
    const rename = () => document.querySelector<HTMLTextAreaElement>("[data-name]")?.select();
    const action = canEdit ? { Enter: addCauses, Delete: remove, F2: rename }[key] : undefined;
    action?.();
    return !!action;
  }
  const insertGate = () =>
    askName({
      title: `A new gate above “${chosen.risk.name}”`,
      action: "Add",
      async submit(name) {
        const { key, edits } = underNewGate(tables, chosen.risk, chosen.parent?.risk, name);
        live.edit(edits);
        onChoose(key);
      },
    });
  const { parent } = chosen;

  return (
    <>
      <section className="panel" aria-label="Fault tree">
        <div className="panel-head">
          {canEdit && (
            <>
              <Button size="xs" title="Enter" onClick={addCauses}>
                {chosen.risk.gate ? "Add causes" : "Split into causes"}
              </Button>
              <Button.Group>
                <Button size="xs" variant="default" onClick={insertGate}>
                  Gate above
                </Button>
                <Button
                  size="xs"
                  variant="default"
                  disabled={!parent}
                  title="Take it out of this gate. The risk stays in the model."
                  onClick={() => {
                    if (!parent) return;
                    live.edit(detached(tables, parent.risk, id));
                    choose(parent);
                  }}
                >
                  Detach
                </Button>
                <Button size="xs" variant="default" onClick={remove}>
                  Delete
                </Button>
              </Button.Group>
            </>
          )}
          <Button.Group ml="auto">
            <Button size="xs" variant="default" onClick={() => fold(atOrBelow(tables.risks, [top]), false)}>
              Unfold all
            </Button>
            <Button
              size="xs"
              variant="default"
              onClick={() => import("./exportSvg").then(({ exportSvg }) => exportSvg(nodes), showError)}
            >
              Export SVG
            </Button>
          </Button.Group>
        </div>
        {failure && (
          <div className="banner prose" role="alert">
            {failure}
          </div>
        )}
        <Canvas {...{ nodes, chosen, marks, onFold, onKey }} onChoose={choose} />
        <div className="grid-hint">
          Likelihood unmitigated → in the plan. ◆ objective, ● mitigation in the plan, ○ not in it. Click a
          gate, or press <b>Space</b>, to fold it. <b>Arrows</b> move
          {canEdit && (
            <>
              , <b>Enter</b> adds causes, <b>F2</b> renames
            </>
          )}
          .
        </div>
      </section>
      <ItemInspector list="risks" id={id}>
        <RiskFields risk={chosen.risk} />
      </ItemInspector>
      {adding && <CausesDialog id={adding} onClose={() => setAdding(null)} />}
    </>
  );
}

function RiskFields({ risk }: { risk: Risk }) {
  const live = useLive();
  const canEdit = useCanEdit();
  const tables = useProject((state) => state.tables);
  const { id, inputs } = risk;
  const gates = [
    ...gateChoices(inputs.length),
    ...(inputs.length ? [] : [{ value: "", label: "No gate: a basic event" }]),
  ];
  if (!gates.some(({ value }) => value === gateText(risk)))
    gates.push({ value: gateText(risk), label: gateText(risk) });
  const fed = parentsIn(tables.risks).get(id) ?? [];
  return (
    <>
      {risk.gate ? (
        <Choice
          label="It occurs with"
          disabled={!canEdit}
          of={gates}
          value={gateText(risk)}
          onChange={(text) => live.edit(setFields(tables, "risks", id, readGate(text, inputs.length)))}
        />
      ) : (
        <SavedField
          label="A-priori likelihood"
          placeholder="Not yet estimated"
          value={typedNumber(risk.likelihood)}
          editsFor={(seen, text) =>
            setFields(seen, "risks", id, {
              likelihood: text.trim() ? readShare(text, headerOf(seen).scale) : null,
            })
          }
        />
      )}
      {fed.length > 1 && (
        <div>
          Shared by{" "}
          {fed.map((gate) => (
            <div key={gate}>
              <Link className="link" to={`?${new URLSearchParams({ risk: gate })}`}>
                {nameIn(tables.risks, gate)}
              </Link>
            </div>
          ))}
        </div>
      )}
      <Group gap="xs">
        <Button size="xs" variant="default" component={Link} to={`../model/impacts${cellQuery([id, ""])}`}>
          Its impacts
        </Button>
        <Button size="xs" variant="default" component={Link} to={`../model/effects${cellQuery(["", id])}`}>
          Its mitigations
        </Button>
      </Group>
    </>
  );
}
