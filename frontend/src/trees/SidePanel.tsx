import type { ReactNode } from "react";
import { useSearchParams } from "react-router";
import { useProject } from "../project/context";
import { useAddress } from "../shared/address";
import { Choice } from "../shared/Choice";

const TABS = { details: "Details", "cut-sets": "Cut sets", importance: "Importance" };
export type Tab = keyof typeof TABS;

export const tabIn = (query: URLSearchParams) =>
  (Object.keys(TABS) as Tab[]).find((tab) => tab === query.get("show")) ?? "details";

type Props = { tab: Tab; gate: string; children: ReactNode };

/** Beside the drawing: the chosen risk's details, or an analysis of the chosen gate. */
export function SidePanel({ tab, gate, children }: Props) {
  const setAddress = useAddress();
  return (
    <div className="tree-side" data-tab={tab}>
      <nav className="side-tabs" aria-label="Beside the tree">
        {Object.entries(TABS).map(([key, title]) => (
          <button
            key={key}
            type="button"
            className="bare"
            aria-pressed={key === tab}
            onClick={() => setAddress({ show: key === "details" ? null : key }, { replace: false })}
          >
            {title}
          </button>
        ))}
      </nav>
      {tab === "details" ? (
        children
      ) : (
        <aside className="panel" aria-label={TABS[tab]}>
          <div className="panel-head">
            <h2 className="prose">{gate}</h2>
          </div>
          <div className="scrolls findings">{children}</div>
        </aside>
      )}
    </div>
  );
}

/** Which mitigations are on. Any but the plan's is a private what-if, which lives in the address. */
export function SelectionChoice({ isWhatIf }: { isWhatIf: boolean }) {
  const [query] = useSearchParams();
  const setAddress = useAddress();
  const hasAny = useProject((state) => state.tables.mitigations.size > 0);
  const whole =
    !query.get("on") && !query.get("off") && ["all", "none"].find((it) => it === query.get("from"));
  const value = whole || (isWhatIf ? "flipped" : "");
  if (!hasAny) return null;
  return (
    <Choice
      name="Mitigations"
      className={isWhatIf ? "what-if-choice" : undefined}
      of={[
        { value: "", label: "In the plan" },
        { value: "none", label: "What-if: none on" },
        { value: "all", label: "What-if: all on" },
        ...(value === "flipped" ? [{ value, label: "Your what-if" }] : []),
      ]}
      value={value}
      onChange={(from) => setAddress({ from, on: null, off: null }, { replace: false })}
    />
  );
}
