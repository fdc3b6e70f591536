import { Button, Group } from "@mantine/core";
import { Link } from "react-router";
import type { Mitigation } from "../api/types";
import { Movement } from "../dashboard/Movement";
import { useCanEdit, useLive, useProject } from "../project/context";
import { adopt, againstPlan, dashboardOf, saveScenario } from "../project/plans";
import { ordered, own } from "../project/tables";
import { resourceTitle } from "../project/wording";
import { amount, counted, difference, percent, points } from "../shared/format";
import { Lines } from "../shared/Lines";
import { showDone } from "../shared/notify";
import { Section } from "../shared/Section";
import { comparisonWith } from "./picks";
import { type Findings, type Plan, standing } from "./useSearch";

export function PlanActions({ selection, name }: { selection: string[]; name: string }) {
  const live = useLive();
  useProject((state) => state.tables.mitigations);
  const { on, off } = againstPlan(live, selection);
  function take() {
    adopt(live, selection, `Adopted the plan "${name.slice(0, 200)}"`);
    showDone(`The plan gained ${counted(on.length, "mitigation")} and lost ${off.length}.`, () =>
      live.outbox.add({ route: "undo", body: {} }),
    );
  }
  const plain = { size: "compact-sm", variant: "default" };
  return (
    <Group gap={6}>
      <Button {...plain} component={Link} to={dashboardOf(live, selection)}>
        See on the dashboard
      </Button>
      <Button {...plain} component={Link} to={comparisonWith(live, name, selection)}>
        Compare
      </Button>
      {useCanEdit() && (
        <>
          <Button {...plain} onClick={() => saveScenario(live, selection, name)}>
            Save as…
          </Button>
          <Button size="compact-sm" disabled={!on.length && !off.length} onClick={take}>
            Adopt
          </Button>
        </>
      )}
    </Group>
  );
}

export function Names({ title, items }: { title: string; items: Mitigation[] }) {
  const resources = ordered(useProject((state) => state.tables.resources));
  const spent = ({ costs }: Mitigation) =>
    resources
      .flatMap(({ id, unit }) => (own(costs, id) ? amount(own(costs, id) ?? 0, unit) : []))
      .join(" · ");
  return (
    <section aria-label={title}>
      <h3>
        {title} <span className="dim count">{items.length}</span>
      </h3>
      <Lines of={items} atFirst={8}>
        {(item) => (
          <div key={item.id} className="prose">
            {item.name} <small className="dim">{spent(item)}</small>
          </div>
        )}
      </Lines>
    </section>
  );
}

/** A plan's totals and its mitigations, each against the current plan. */
export function PlanCard({ plan, name }: { plan: Plan; name: string }) {
  const live = useLive();
  const tables = useProject((state) => state.tables);
  const current = useProject((state) => state.result) ?? plan;
  const { on, off } = againstPlan(live, plan.selection);
  const kept = plan.selection
    .flatMap((id) => tables.mitigations.get(id) ?? [])
    .filter((item) => !on.includes(item));
  return (
    <Section
      title={standing(plan)}
      tools={<PlanActions selection={plan.selection} name={name} />}
      about={
        plan.optimal
          ? "No plan within these limits is better by more than 0.01 %. Changes are against the current plan."
          : "Changes are against the current plan."
      }
    >
      <div className="plain-figures">
        <div>
          Attainment <b>{percent(plan.attainment_share)}</b>
          <Movement
            by={difference(plan.attainment_share, current.attainment_share)}
            format={points}
            higherIsBetter
          />
        </div>
        <div>
          Loss <b>{amount(plan.loss)}</b>
          <Movement by={difference(plan.loss, current.loss)} format={amount} />
        </div>
        {ordered(tables.resources).map((item) => (
          <div key={item.id}>
            {resourceTitle(item)} <b>{amount(own(plan.cost, item.id) ?? 0)}</b>
            <Movement
              by={difference(own(plan.cost, item.id) ?? 0, own(current.cost, item.id) ?? 0)}
              format={amount}
              neutral
            />
          </div>
        ))}
      </div>
      <div className="name-lists">
        <Names title="Add" items={on} />
        <Names title="Drop" items={off} />
        <Names title="Keep" items={kept} />
      </div>
    </Section>
  );
}

export function Consensus({ found: { shares, good_plans }, about }: { found: Findings; about: string }) {
  const all = ordered(useProject((state) => state.tables.mitigations)).filter(
    ({ status }) => status === "optional",
  );
  const having = (test: (share: number) => boolean) =>
    all.filter(({ id }) => test(own(shares, id) ?? Number.NaN));
  if (good_plans < 2) return null;
  return (
    <Section
      title="What the good plans agree on"
      about={`Among the ${good_plans} ${about}. “Nearly all” is nine in ten.`}
    >
      <div className="name-lists">
        <Names title="In nearly all" items={having((share) => share >= 0.9)} />
        <Names title="In some" items={having((share) => share > 0 && share < 0.9)} />
        <Names title="In none" items={having((share) => share === 0)} />
      </div>
    </Section>
  );
}
