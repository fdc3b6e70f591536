import { ActionIcon } from "@mantine/core";
import { IconTableDown } from "@tabler/icons-react";
import type { CSSProperties } from "react";
import { type CsvRows, csvText, saveFile } from "./saving";

type Props = { name: string; rows: () => CsvRows; className?: string; style?: CSSProperties };

export function CsvButton({ name, rows, ...place }: Props) {
  // Without the byte-order mark, Excel misreads UTF-8.
  const save = () =>
    saveFile(new Blob(["\ufeff", csvText(rows())], { type: "text/csv" }), `${name.slice(0, 80)}.csv`);
  return (
    <ActionIcon
      variant="subtle"
      color="gray"
      size={24}
      title="Save this table as CSV"
      onClick={save}
      {...place}
    >
      <IconTableDown size={16} stroke={1.5} />
    </ActionIcon>
  );
}
