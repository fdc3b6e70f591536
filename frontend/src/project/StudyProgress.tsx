import { Button, Progress } from "@mantine/core";
import { Notice } from "../shared/Notice";
import { showError } from "../shared/notify";
import { NoWorker } from "./Trouble";
import type { LongStudy } from "./useLongStudy";

/** Stands in for a study's findings until they come. */
export function StudyProgress({ study, doing }: { study: LongStudy; doing: string }) {
  const button = (label: string, act: () => Promise<void>) => (
    <Button size="xs" variant="default" onClick={() => act().catch(showError)}>
      {label}
    </Button>
  );
  if (!study.isRunning) {
    return (
      <Notice
        title={study.failure ? "There is no result" : "Stopped"}
        action={button("Start again", study.restart)}
      >
        {study.failure}
      </Notice>
    );
  }
  return (
    <Notice
      title={`${doing}…`}
      action={
        <>
          <Progress value={100 * (study.data?.progress ?? 0)} w={240} my={6} aria-label={doing} />
          <NoWorker isQueued={study.data?.state === "queued"} />
          {button("Stop", study.stop)}
        </>
      }
    />
  );
}
