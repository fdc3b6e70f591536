import { type ReactNode, useState } from "react";

/** One line of a worked calculation: what it is, how it is worked out, and the value after it. */
export function Line({
  children,
  how,
  value,
  total,
}: {
  children: ReactNode;
  how?: ReactNode;
  value?: string;
  total?: boolean;
}) {
  return (
    <div className="line" data-total={total}>
      <span>{children}</span>
      <span className="dim">{how}</span>
      <span className="figures">{value}</span>
    </div>
  );
}

const AT_FIRST = 12;

export function Lines<T>({ of, children }: { of: T[]; children: (item: T) => ReactNode }) {
  const [most, setMost] = useState(AT_FIRST);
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
