import { useQuery } from "@tanstack/react-query";
import { useEffect, useState } from "react";
import { counted } from "../shared/format";
import { useLeaveWarning } from "../shared/leaving";
import { useProject } from "./context";

type Parts = Record<"database" | "broker" | "result_workers" | "long_workers", boolean>;

const PATIENCE_MS = 3000;

async function askServer(): Promise<Parts | null> {
  try {
    return await (await fetch("/readyz", { signal: AbortSignal.timeout(10_000) })).json();
  } catch {
    return null;
  }
}

/** Which of the server's parts work. It is asked only while something has been `waiting` for a while. */
function useServerParts(waiting: boolean, patience = PATIENCE_MS): Parts | null | undefined {
  const [isLate, setLate] = useState(false);
  useEffect(() => {
    const timer = setTimeout(() => setLate(waiting), waiting ? patience : 0);
    return () => clearTimeout(timer);
  }, [waiting, patience]);
  const enabled = waiting && isLate;
  const { data } = useQuery({
    queryKey: ["readyz"],
    queryFn: askServer,
    enabled,
    refetchInterval: 2000,
    gcTime: 0,
  });
  return enabled ? data : undefined;
}

function whatIsWrong(parts: Parts | null | undefined, isDown: boolean): string {
  if (parts && !parts.database) return "The server's database does not answer. Waiting for it…";
  if (parts && !parts.broker)
    return "The server's message queue does not answer. Edits are saved, but results and live updates wait for it.";
  if (isDown) return "The connection is lost. Reconnecting…";
  return parts && !parts.result_workers
    ? "No worker is running. Edits are saved, but results wait for one."
    : "";
}

export function TroubleBanner() {
  const waiting = useProject((state) => state.unsaved.pending.length);
  const isDown = useProject((state) => state.connection === "down" || state.unsaved.stalled);
  const isBehind = useProject((state) => state.resultRevision < state.revision);
  const parts = useServerParts(isDown || isBehind, isDown ? 0 : PATIENCE_MS);
  useLeaveWarning(waiting > 0);
  const wrong = whatIsWrong(parts, isDown);
  if (!wrong) return null;
  return (
    <div className="banner" role="status">
      {wrong}{" "}
      {isDown && waiting
        ? `This tab keeps your ${counted(waiting, "change")} until then.`
        : "What you see may be out of date."}
    </div>
  );
}

/** For a job that has not begun. */
export function NoWorker({ isQueued }: { isQueued: boolean }) {
  const parts = useServerParts(isQueued);
  if (!parts || parts.long_workers) return null;
  return (
    <span className="worse" role="status">
      No worker is running for long jobs. This one starts as soon as there is one.
    </span>
  );
}
