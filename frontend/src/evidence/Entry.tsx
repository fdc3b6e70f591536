import { TextInput, type TextInputProps } from "@mantine/core";
import { useState } from "react";
import { readAmount, typedNumber } from "../grid/numbers";
import { EntryError } from "../grid/sheet";
import { useCanEdit } from "../project/context";

type Props = Omit<TextInputProps, "value" | "onChange"> & {
  value: string | number | null | undefined;
  /** Called when the field is left. It may throw an `EntryError`. */
  onEnter: (text: string) => void;
};

export function Entry({ value, onEnter, ...rest }: Props) {
  const [draft, setDraft] = useState<string | null>(null);
  const [error, setError] = useState("");
  function settle(text: string | null): void {
    try {
      if (text !== null) onEnter(text.trim());
      setDraft(null);
      setError("");
    } catch (refusal) {
      if (!(refusal instanceof EntryError)) throw refusal;
      setError(refusal.message);
    }
  }
  return (
    <TextInput
      size="xs"
      readOnly={!useCanEdit()}
      value={draft ?? (typeof value === "string" ? value : typedNumber(value))}
      error={error}
      onFocus={(event) => event.currentTarget.select()}
      onChange={(event) => setDraft(event.currentTarget.value)}
      onBlur={() => settle(draft)}
      onKeyDown={({ key }) => {
        if (key === "Enter" || key === "Escape") settle(key === "Enter" ? draft : null);
      }}
      {...rest}
    />
  );
}

export function readCount(text: string): number {
  const count = readAmount(text || "0");
  if (!Number.isInteger(count)) throw new EntryError(`“${text}” is not a whole number.`);
  return count;
}
