import { Button, Group, Stack } from "@mantine/core";
import { modals } from "@mantine/modals";
import { type FormEvent, type ReactNode, useState } from "react";
import { EntryError } from "../grid/sheet";

/** Puts a field's name before whatever its reader refuses. */
export function named<T>(field: string, read: () => T): T {
  try {
    return read();
  } catch (refusal) {
    throw refusal instanceof EntryError ? new EntryError(`${field}: ${refusal.message}`) : refusal;
  }
}

type Props = { action: string; isReady: boolean; save: () => void; children: ReactNode };

/** A dialog's form. If `save` throws an `EntryError`, it stays open with what was typed. */
export function EditForm({ action, isReady, save, children }: Props) {
  const [fault, setFault] = useState("");
  const [isSaved, setSaved] = useState(false);
  function submit(event: FormEvent): void {
    event.preventDefault();
    try {
      // The dialog is still there while it fades, and a second Enter would count the same tests twice.
      if (!isReady || isSaved) return;
      save();
      setSaved(true);
      modals.closeAll();
    } catch (refusal) {
      if (!(refusal instanceof EntryError)) throw refusal;
      setFault(refusal.message);
    }
  }
  return (
    <form onSubmit={submit} onChange={() => setFault("")}>
      <Stack gap="xs">
        {children}
        <Group justify="space-between" wrap="nowrap" mt={4}>
          <span className="worse prose small-print" role="alert">
            {fault}
          </span>
          <Button type="submit" flex="none" disabled={!isReady}>
            {action}
          </Button>
        </Group>
      </Stack>
    </form>
  );
}
