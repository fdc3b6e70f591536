import { Group, TextInput } from "@mantine/core";
import { useInputState } from "@mantine/hooks";
import { readCount } from "../evidence/Entry";
import { EntryError } from "../grid/sheet";
import type { LiveProject } from "../project/LiveProject";
import { nameIn } from "../project/tables";
import { counted, today } from "../shared/format";
import { EditForm, named } from "./EditForm";
import { startOf, withResults } from "./recording";

export const REPEATS =
  "Repeats of one test do not count. Vary the trigger's size and timing, and the state that it finds the system in, as real missions would.";

export function ResultsForm({ live, event }: { live: LiveProject; event: string }) {
  const [run, setRun] = useInputState("");
  const [failed, setFailed] = useInputState("0");
  const [name, setName] = useInputState(`Tests recorded on ${today()}`);
  function save(): void {
    const { tables } = live.state;
    const [trials, failures] = [
      named("Tests", () => readCount(run)),
      named("Failed", () => readCount(failed.trim())),
    ];
    if (!trials) throw new EntryError("Give at least one test.");
    if (failures > trials)
      throw new EntryError(`There are more failures (${failures}) than tests (${trials}).`);
    const label = `Recorded ${counted(trials, "test")} of “${nameIn(tables.risks, event).slice(0, 200)}”`;
    live.edit(withResults(tables, event, { name: name.trim(), trials, failures }), label);
  }
  return (
    <EditForm action="Record" isReady={!!run.trim()} save={save}>
      <div className="software-caution small-print">{REPEATS}</div>
      <Group grow gap="xs">
        <TextInput
          label="New, different tests"
          inputMode="numeric"
          data-autofocus
          value={run}
          onChange={setRun}
        />
        <TextInput label="Of which failed" inputMode="numeric" value={failed} onChange={setFailed} />
      </Group>
      <TextInput label="What they were" maxLength={2000} value={name} onChange={setName} />
      <span className="dim small-print prose">{startOf(live.state.tables, event).says}</span>
    </EditForm>
  );
}
