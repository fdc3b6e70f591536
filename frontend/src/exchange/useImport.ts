import { useMutation, useQuery } from "@tanstack/react-query";
import { useState } from "react";
import { get, request } from "../api/client";
import { queryClient } from "../api/queries";
import type { Api } from "../api/types";

export type Job = Api["ImportBody"];
export type Preview = NonNullable<Job["preview"]>;
export type Options = Preview["options"];
export type SheetView = NonNullable<Preview["sheet"]>;
export type Choices = Partial<Job["choices"]>;
export type Editor = { sheet: SheetView; options: Options; change: (changes: Partial<Options>) => void };

const isWorking = (job?: Job) => job?.state === "reading" || job?.state === "applying";

/** One import. What the user chooses shows at once, and is sent in order. */
export function useImport(id: string) {
  const path = `imports/${encodeURIComponent(id)}/`;
  const [chosen, setChosen] = useState<Choices>({});
  const query = useQuery({
    queryKey: [path],
    queryFn: ({ signal }) => get<Job>(path, signal),
    refetchInterval: ({ state }) => isWorking(state.data) && 400,
    refetchOnWindowFocus: false,
  });
  const sending = useMutation({
    scope: { id },
    async mutationFn([method, route, body]: [string, string, object?]) {
      const job = await request<Job>(method, path + route, { body });
      await queryClient.cancelQueries({ queryKey: [path] });
      queryClient.setQueryData([path], job);
    },
    onError: () => setChosen({}),
  });
  const job = query.data;
  return {
    job,
    error: query.error,
    choices: { ...job?.choices, ...chosen },
    busy: sending.isPending || isWorking(job),
    choose(changes: Choices) {
      setChosen({ ...chosen, ...changes });
      sending.mutate(["PATCH", "", changes]);
    },
    apply: () => sending.mutate(["POST", "apply/"]),
    cancel: () => request("DELETE", path),
  };
}
