import { Checkbox } from "@mantine/core";
import { shownNumber } from "../grid/numbers";
import { shownValue } from "../project/wording";
import { Choice } from "../shared/Choice";
import { CsvButton } from "../shared/CsvButton";
import { capitalised } from "../shared/format";
import { Section, Sheet } from "../shared/Section";
import { useFirst } from "../shared/useFirst";
import type { Choices, Preview } from "./useImport";

type Comparison = NonNullable<Preview["comparison"]>;
type Props = {
  comparison: Comparison;
  isWorksheet: boolean;
  choices: Choices;
  choose: (changes: Choices) => void;
};

const OUTCOMES = {
  kept: "kept as in the project",
  overwritten: "overwritten",
  removed: "removed",
  changed: "changed",
  added: "added",
};
const WINNERS = [
  { value: "project", label: "keep the project's" },
  { value: "file", label: "take the file's" },
] as const;
const TITLES = ["Will be", "What", "Field", "In the project", "In the file"];

const shown = (value: unknown, field: string) =>
  typeof value === "number" ? shownNumber(value) : value === null && !field ? "" : shownValue(value);

/** Of two long notes, only the lines that differ. */
function sides({ project, file, field }: Comparison["differences"][number]): string[] {
  if (field !== "notes") return [shown(project, field), shown(file, field)];
  const [ours = [], theirs = []] = [project, file].map((text) => String(text ?? "").split("\n"));
  return [ours.filter((line) => !theirs.includes(line)), theirs.filter((line) => !ours.includes(line))].map(
    (lines) => lines.join("\n"),
  );
}

export function Differences({
  comparison: { compared_with, counts, differences },
  isWorksheet,
  choices,
  choose,
}: Props) {
  const [most, moreOf] = useFirst(100);
  const rows = differences.map((entry) => [
    OUTCOMES[entry.outcome],
    entry.list === "header"
      ? "The project"
      : `${capitalised(entry.name ? entry.list.slice(0, -1) : entry.list)} ${entry.name && `“${entry.name}”`}`,
    entry.field,
    ...sides(entry),
  ]);
  const tally = Object.entries(OUTCOMES).flatMap(([outcome, words]) =>
    counts[outcome] ? `${counts[outcome]} ${words}` : [],
  );
  const tools = (
    <>
      {!!(counts.kept || counts.overwritten || choices.on_clash === "file") && (
        <Choice
          label="Where both have changed"
          of={WINNERS}
          value={choices.on_clash ?? "project"}
          onChange={(on_clash) => choose({ on_clash })}
        />
      )}
      <CsvButton name="differences" rows={() => [TITLES, ...rows]} />
    </>
  );
  return (
    <Section title="Differences" tools={tools}>
      <p className="prose">
        <b>
          {tally.length
            ? `${capitalised(tally.join(", "))}.`
            : "The project already holds all that the file does."}
        </b>{" "}
        {compared_with && `Compared with ${compared_with}. `}Other work in the project stays, and Undo takes
        the whole import back.
      </p>
      {isWorksheet && (compared_with || choices.as_new_rows) && (
        <Checkbox
          size="xs"
          label="This is another worksheet, not a new version: add its rows"
          checked={!!choices.as_new_rows}
          onChange={(event) => choose({ as_new_rows: event.currentTarget.checked })}
        />
      )}
      {rows.length > 0 && (
        <Sheet label="Differences">
          <thead>
            <tr>
              {TITLES.map((title) => (
                <th key={title}>{title}</th>
              ))}
            </tr>
          </thead>
          <tbody className="prose">
            {[...rows.slice(0, most).entries()].map(([number, cells]) => (
              <tr key={number} data-outcome={differences[number]?.outcome}>
                {cells.map((text, index) => (
                  <td key={TITLES[index]}>{text.slice(0, 400)}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </Sheet>
      )}
      {moreOf(rows.length)}
    </Section>
  );
}
