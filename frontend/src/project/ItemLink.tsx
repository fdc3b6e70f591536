import { useProject } from "./context";
import { useChoose } from "./focus";
import type { Focus } from "./links";
import { nameIn } from "./tables";

/** An item's name, which selects it. */
export function ItemLink({ list, id }: Focus) {
  const choose = useChoose();
  const name = useProject(({ tables }) => nameIn(tables[list], id));
  return (
    <button type="button" className="bare link" onClick={() => choose({ list, id })}>
      {name}
    </button>
  );
}
