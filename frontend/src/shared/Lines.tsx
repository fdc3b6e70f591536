import { type ReactNode, useState } from "react";

type Props<T> = { of: T[]; atFirst?: number; children: (item: T) => ReactNode };

/** A list that starts short. */
export function Lines<T>({ of, atFirst = 12, children }: Props<T>) {
  const [most, setMost] = useState(atFirst);
  return (
    <>
      {of.slice(0, most).map(children)}
      {of.length > most && (
        <button type="button" className="bare link" onClick={() => setMost(most + 200)}>
          Show more ({of.length - most})
        </button>
      )}
    </>
  );
}
