import "../model/model.css";
import { Link } from "react-router";
import { readAmount, typedNumber } from "../grid/numbers";
import { SavedField } from "../inspector/SavedText";
import { ShortList } from "../model/Settings";
import { useProject } from "../project/context";
import { setFields } from "../project/edits";
import { headerOf, ordered } from "../project/tables";
import { CsvButton } from "../shared/CsvButton";
import { number } from "../shared/format";
import { Section } from "../shared/Section";
import { type Column, Table } from "../shared/Table";
import { placeOf } from "../sources/numbers";
import { CommonCauses } from "./CommonCauses";

export default function Reliability() {
  const tables = useProject((state) => state.tables);
  const rows = ordered(tables.risks).flatMap(({ id, name, likelihood, sources: { likelihood: source } }) => {
    if (source?.kind === "formula") return { id, name, likelihood, from: source.formula };
    if (source?.kind !== "rate") return [];
    const hours = source.time === null ? "the mission" : `${number(source.time)} hours`;
    return { id, name, likelihood, from: `${number(source.rate)} per hour, over ${hours}` };
  });
  const columns: Column<(typeof rows)[0]>[] = [
    {
      title: "Basic event",
      value: ({ name }) => name,
      shown: ({ id, name }) => (
        <Link className="link" to={placeOf({ list: "risks", key: id, path: "likelihood" })}>
          {name}
        </Link>
      ),
    },
    { title: "From", value: ({ from }) => from },
    {
      title: "A priori",
      value: (row) => row.likelihood,
      shown: (row) => number(row.likelihood ?? 1),
      isFigure: true,
    },
  ];
  return (
    <div className="sections">
      <div className="side-by-side">
        <Section
          title="Failure rates"
          tools={<CsvButton name="failure rates" {...{ rows, columns }} />}
          about="To give a basic event a rate or a formula, choose it in its tree, and then “Give a range or a rate” beside it."
        >
          <SavedField
            label="Mission time (hours)"
            maw={200}
            value={typedNumber(headerOf(tables).mission_time)}
            editsFor={(seen, text) => setFields(seen, "header", "", { mission_time: readAmount(text) })}
          />
          {rows.length > 0 && <Table label="Failure rates" {...{ rows, columns }} atFirst={8} />}
        </Section>
        <div style={{ display: "grid", minHeight: 280, maxHeight: 460 }}>
          <ShortList
            list="parameters"
            about="Values that formulas share, such as 2e-5 or lognormal(2e-5, 3). Events that use one share its uncertainty."
          />
        </div>
      </div>
      <CommonCauses />
    </div>
  );
}
