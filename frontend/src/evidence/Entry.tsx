import type { ComponentProps } from "react";
import { readAmount } from "../grid/numbers";
import { EntryError } from "../grid/sheet";
import { TypedField } from "../grid/TypedField";
import { useCanEdit } from "../project/context";

export function Entry(props: ComponentProps<typeof TypedField>) {
  return <TypedField readOnly={!useCanEdit()} {...props} />;
}

export function readCount(text: string): number {
  const count = readAmount(text || "0");
  if (!Number.isInteger(count)) throw new EntryError(`“${text}” is not a whole number.`);
  return count;
}
