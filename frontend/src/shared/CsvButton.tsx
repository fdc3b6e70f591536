import { ActionIcon } from "@mantine/core";
import { IconTableDown } from "@tabler/icons-react";
import type { CSSProperties } from "react";
import { type CsvRows, csvText, saveFile } from "./saving";
import type { Column } from "./Table";

type Content<T> = { rows: () => CsvRows; columns?: never } | { rows: readonly T[]; columns: Column<T>[] };
type Props<T> = Content<T> & { name: string; className?: string; style?: CSSProperties };

export function CsvButton<T>({ name, rows, columns, ...place }: Props<T>) {
  const cells = () =>
    columns
      ? [columns.map(({ title }) => title), ...rows.map((row) => columns.map(({ value }) => value(row)))]
      : rows();
  // Without the byte-order mark, Excel misreads UTF-8.
  const save = () =>
    saveFile(new Blob(["\ufeff", csvText(cells())], { type: "text/csv" }), `${name.slice(0, 80)}.csv`);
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
