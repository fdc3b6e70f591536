import { useCallback, useEffect, useMemo, useState } from "react";
import { useLocation } from "react-router";
import { useLive, useRoom } from "./context";
import { type Cell, colourOf, leaderOf } from "./Room";

export type Mark = { cell: Cell; name: string; colour: string };

export const cellQuery = ([row, column]: Cell) =>
  `?${new URLSearchParams({ row, ...(column && { column }) })}`;

/** The cell that this page is in, those that others on this screen are in, and where a link or a leader sends it. */
export function useSharedCursor() {
  const { room } = useLive();
  const { pathname, search } = useLocation();
  const screen = pathname.split("/").slice(3).filter(Boolean).join("/");
  const [cell, setCell] = useState<Cell | null>(null);
  const peers = useRoom((state) => state.peers);
  const led = useRoom((state) => leaderOf(state)?.place.cell);
  const query = new URLSearchParams(search);
  const [row, column] = [query.get("row"), query.get("column") ?? ""];
  const linked = useMemo(() => (row === null ? null : ([row, column] as const)), [row, column]);
  const [goTo, setGoTo] = useState(led ?? linked);
  useEffect(() => void (linked && setGoTo(linked)), [linked]);
  useEffect(() => void (led && setGoTo(led)), [led]);
  useEffect(() => () => room.move({ cell: null }), [room]);

  const onCell = useCallback(
    (next: Cell) => {
      setCell(next);
      room.move({ cell: next });
    },
    [room],
  );
  const marks = useMemo(
    () =>
      peers.flatMap(({ user, place: { view, cell } }): Mark[] =>
        cell && view.split("?")[0] === screen ? [{ cell, name: user.name, colour: colourOf(user) }] : [],
      ),
    [peers, screen],
  );
  return { cell, onCell, marks, goTo, setGoTo };
}

export type SharedCursor = ReturnType<typeof useSharedCursor>;
