import { Button } from "@mantine/core";
import { useState } from "react";
import type { Api } from "../api/types";
import { number, percent } from "../shared/format";
import { Waiting } from "../shared/Notice";
import { Section, Sheet } from "../shared/Section";
import { shown } from "./measures";
import { type PanelProps, questionIn, useRevealed } from "./usePanel";

type Props = PanelProps & { results: Api["RoundResults"] };

const figure = (value: number | null | undefined) => (
  <td className="figure">{value == null ? "–" : number(value)}</td>
);

export function Scores({ panel, results }: Props) {
  const [without, setWithout] = useState(false);
  const { experts, pooled, cutoff } = results;
  const about = `Codes stand for the experts, and each knows their own. ${
    pooled?.seeds
      ? "Calibration, from 0 to 1, says how well the true values fell as an expert's ranges promised. Narrow ranges earn information."
      : "With seed questions, each would have scores here."
  }${cutoff ? ` A calibration below the cut-off of ${number(cutoff)} gets no weight.` : ""}`;
  const tools = experts.length > 1 && (
    <Button size="xs" variant="default" aria-pressed={without} onClick={() => setWithout(!without)}>
      The result without each one
    </Button>
  );
  const row = (name: string, score: Api["Score"]) => (
    <tr key={name} data-highlight={score === pooled ? "linked" : undefined}>
      <td>{name}</td>
      {figure(score.seeds)}
      <td className="figure">{score.bins?.join(" · ") ?? "–"}</td>
      {figure(score.calibration)}
      {figure(score.information)}
      <td className="figure">{score !== pooled && percent(score.weight)}</td>
    </tr>
  );
  return (
    <Section title="Scores and weights" about={about} tools={tools}>
      <Sheet label="Scores">
        <thead>
          <tr>
            <th>Expert</th>
            {["Seeds", "True values by bin, low to high", "Calibration", "Information", "Weight"].map(
              (title) => (
                <th key={title} className="figure">
                  {title}
                </th>
              ),
            )}
          </tr>
        </thead>
        <tbody>
          {pooled && row("Pooled", pooled)}
          {experts.map((score) => row(score.code, score))}
        </tbody>
      </Sheet>
      {without && <WithoutEach panel={panel} results={results} />}
    </Section>
  );
}

function WithoutEach({ panel, results }: Props) {
  const { data, error } = useRevealed<Api["PoolWithout"][]>(panel, results.round, "robustness");
  if (!data) return error ? <p className="worse">{error.message}</p> : <Waiting />;
  const targets = results.questions.flatMap((row) => {
    const question = questionIn(panel, row.question);
    return question?.kind === "target"
      ? [{ question, middle: row.pooled?.[panel.percentiles.indexOf(50)] }]
      : [];
  });
  const everyone = Object.fromEntries(targets.map(({ question, middle }) => [question.id, middle]));
  const rows = [{ code: "nobody", pooled: results.pooled, middles: everyone }, ...data];
  return (
    <div className="without">
      <h3>The pool's scores and medians, had one expert not taken part</h3>
      <Sheet label="Without each expert">
        <thead>
          <tr>
            <th>Without</th>
            <th className="figure">Calibration</th>
            <th className="figure">Information</th>
            {targets.map(({ question }) => (
              <th key={question.id} className="figure">
                {question.text}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(({ code, pooled, middles }) => (
            <tr key={code}>
              <td>{code}</td>
              {figure(pooled?.calibration)}
              {figure(pooled?.information)}
              {targets.map(({ question }) => {
                const middle = middles[question.id];
                return (
                  <td key={question.id} className="figure">
                    {middle == null ? "–" : shown(middle, question)}
                  </td>
                );
              })}
            </tr>
          ))}
        </tbody>
      </Sheet>
    </div>
  );
}
