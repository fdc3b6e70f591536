import { Button, Group } from "@mantine/core";
import { modals } from "@mantine/modals";
import { useNavigate } from "react-router";
import type { Api } from "../api/types";
import { useCanEdit } from "../project/context";
import { counted } from "../shared/format";
import { Waiting } from "../shared/Notice";
import { Section, Sheet } from "../shared/Section";
import { QuestionSpread } from "./Results";
import { type Panel, presentIn, questionIn, ROUND_KINDS, useChange, useRevealed } from "./usePanel";

type Props = { panel: Panel; round: Api["PanelRound"] };

export function OpenRound({ panel, round }: Props) {
  const canEdit = useCanEdit();
  const change = useChange(panel);
  const navigate = useNavigate();
  const { number, askings, step } = round;
  const route = `rounds/${number}/`;
  const experts = presentIn(panel);
  const unfinished = askings.reduce(
    (sum, a) => sum + (a.revealed || !a.reached ? 0 : experts.length - a.answered.length),
    0,
  );
  const unreached = askings.filter(({ reached }) => !reached).length;
  async function close() {
    await change.mutateAsync(["POST", `${route}close/`]).then(
      () => navigate(askings.length ? `?round=${number}` : "?view=proposals"),
      () => {}, // the mutation has shown why
    );
  }
  function confirmClose() {
    if (!unfinished && !unreached && askings.length) return close();
    const open = [
      unfinished && `${counted(unfinished, "answer")} missing`,
      unreached && `${counted(unreached, "question")} not reached`,
    ];
    modals.openConfirmModal({
      title: `Close round ${number}?`,
      children: `${open.some(Boolean) ? `There are still gaps: ${open.filter(Boolean).join(", and ")}. ` : ""}Closing reveals what has come in, so the round cannot be opened again.`,
      labels: { confirm: "Close the round", cancel: "Wait" },
      onConfirm: close,
    });
  }
  const lead = (step: number | null) => change.mutate(["PATCH", route, { step }]);
  const tools = canEdit && (
    <>
      {askings.length > 0 && (
        <Button size="xs" variant="default" onClick={() => lead(step === null ? 0 : null)}>
          {step === null ? "Lead it live" : "Let them go on alone"}
        </Button>
      )}
      <Button size="xs" variant={step === null ? "filled" : "default"} onClick={confirmClose}>
        Close and reveal all
      </Button>
    </>
  );
  return (
    <>
      {step !== null && <Stage panel={panel} round={round} step={step} />}
      <Section
        title={`Round ${number} is open: ${ROUND_KINDS[round.kind]}`}
        tools={tools}
        about="Until the reveal you see who has answered, and nobody sees what."
      >
        {!experts.length && <p className="worse">Nobody has joined yet. The link is under Members.</p>}
        {round.collects && <p role="status">{counted(round.proposed, "proposal")} so far.</p>}
        {round.kind === "ratings" && (
          <Attendance panel={panel} done={round.rated_by} drafting={[]} verb="rated" />
        )}
        {askings.length > 0 && (
          <Sheet label="Progress">
            <thead>
              <tr>
                <th>Question</th>
                <th className="figure">Answered</th>
                <th>Waiting for</th>
              </tr>
            </thead>
            <tbody>
              {askings.map(({ question, answers, answered, reached, revealed }, index) => (
                <tr key={question} data-highlight={index === step ? "linked" : undefined}>
                  <td className="prose">{questionIn(panel, question)?.text}</td>
                  <td className="figure">
                    {answers} of {experts.length}
                  </td>
                  <td className="dim prose">
                    {revealed
                      ? "revealed"
                      : !reached
                        ? "not reached"
                        : someOf(experts.filter(({ id }) => !answered.includes(id)))}
                  </td>
                </tr>
              ))}
            </tbody>
          </Sheet>
        )}
      </Section>
    </>
  );
}

function someOf(experts: { name: string }[], most = 8): string {
  const names = experts.slice(0, most).map(({ name }) => name);
  return names.join(", ") + (experts.length > most ? ` and ${experts.length - most} more` : "");
}

/** The question in hand, large enough for a projector. */
function Stage({ panel, round, step }: Props & { step: number }) {
  const canEdit = useCanEdit();
  const change = useChange(panel);
  const { data } = useRevealed<Api["RoundResults"]>(panel, round.number, "results");
  const asking = round.askings[step];
  const question = asking && questionIn(panel, asking.question);
  if (!asking || !question) return null;
  const route = `rounds/${round.number}/`;
  const result = data?.questions.find((row) => row.question === question.id && row.round === round.number);
  const lead = (step: number) => change.mutate(["PATCH", route, { step }]);
  const tools = canEdit && (
    <Group gap="xs">
      <Button size="xs" variant="default" disabled={!step} onClick={() => lead(step - 1)}>
        Previous
      </Button>
      <Button
        size="xs"
        disabled={asking.revealed}
        onClick={() => change.mutate(["POST", `${route}reveal/`, { question: question.id }])}
      >
        Reveal
      </Button>
      <Button
        size="xs"
        variant={asking.revealed ? "filled" : "default"}
        disabled={step + 1 >= round.askings.length}
        onClick={() => lead(step + 1)}
      >
        Next question
      </Button>
    </Group>
  );
  return (
    <Section title={`Question ${step + 1} of ${round.askings.length}`} tools={tools}>
      <p className="stage prose">{question.text}</p>
      {!asking.revealed ? (
        <Attendance panel={panel} done={asking.answered} drafting={asking.drafting} verb="answered" />
      ) : result ? (
        <QuestionSpread question={question} result={result} />
      ) : (
        <Waiting />
      )}
    </Section>
  );
}

type AttendanceProps = { panel: Panel; done: number[]; drafting: number[]; verb: string };

function Attendance({ panel, done, drafting, verb }: AttendanceProps) {
  const experts = presentIn(panel);
  return (
    <>
      <p role="status">
        {done.length} of {experts.length} have {verb}.
      </p>
      <ul className="attendance">
        {experts.map(({ id, name }) => (
          <li key={id} data-done={done.includes(id) || undefined}>
            {name} {done.includes(id) ? "✓" : drafting.includes(id) && <i>drafting</i>}
          </li>
        ))}
      </ul>
    </>
  );
}
