import { memo } from "react";
import { useProject } from "../project/context";
import { ItemLink } from "../project/ItemLink";
import { headerOf } from "../project/tables";
import { GAPS } from "../project/wording";
import { counted } from "../shared/format";

const MOST_LISTED = 50;

export const Overview = memo(function Overview() {
  const tables = useProject((state) => state.tables);
  const gaps = useProject((state) => state.result?.gaps);
  const { notes } = headerOf(tables);
  return (
    <>
      {notes && <p className="prose">{notes}</p>}
      <p className="dim">
        {counted(tables.objectives.size, "objective")}, {counted(tables.risks.size, "risk")} and{" "}
        {counted(tables.mitigations.size, "mitigation")}. Select any of them to see why it has its numbers,
        and what it is linked to.
      </p>
      {Object.entries(GAPS).map(([kind, { list, title, misleads }]) => {
        const found = gaps?.filter((gap) => gap.kind === kind) ?? [];
        if (!misleads || !found.length) return null;
        return (
          <details key={kind} className="warning">
            <summary>
              {title}: {found.length}
            </summary>
            {found.slice(0, MOST_LISTED).map(({ id }) => (
              <div key={id}>
                <ItemLink list={list} id={id} />
              </div>
            ))}
            {found.length > MOST_LISTED && <div>and {found.length - MOST_LISTED} more</div>}
          </details>
        );
      })}
    </>
  );
});
