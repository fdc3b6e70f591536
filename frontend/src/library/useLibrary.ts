import { useMutation, useQuery } from "@tanstack/react-query";
import { get, post } from "../api/client";
import type { Api } from "../api/types";
import { useLive } from "../project/context";
import { showDone } from "../shared/notify";

export const useLibrary = () =>
  useQuery({ queryKey: ["library"], queryFn: () => get<Api["LibraryBody"]>("library/"), staleTime: Infinity })
    .data;

/** Adds through a route of the project, and says what came of it. */
export function useAdding(route: string, onAdded: (keys: string[]) => void) {
  const live = useLive();
  return useMutation({
    async mutationFn(body: object) {
      await live.outbox.emptied();
      const added = await post<Api["Added"]>(`${live.path}${route}`, body);
      await live.catchUpTo(added.revision);
      return added;
    },
    onSuccess({ change, keys, remarks }) {
      const undo = () => live.outbox.add({ route: "undo", body: {} });
      showDone(
        [change ? `${change.label}.` : "Nothing was new.", ...remarks].join("\n"),
        change ? undo : undefined,
      );
      onAdded(keys);
    },
    meta: { showsOwnError: true },
  });
}
