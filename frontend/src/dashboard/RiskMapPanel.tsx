import { useElementSize } from "@mantine/hooks";
import { memo, useMemo } from "react";
import type { Api } from "../api/types";
import { type Highlight, useChoose } from "../project/focus";
import { amount } from "../shared/format";
import { Notice } from "../shared/Notice";
import { Plot } from "../shared/Plot";

type Props = { figure: Api["Figure"]; highlight: Highlight };
type Points = { x: number[]; y: number[]; customdata: string[]; marker: object };

export const RiskMapPanel = memo(function RiskMapPanel({ figure, highlight }: Props) {
  const { ref, width, height } = useElementSize<HTMLDivElement>();
  const choose = useChoose();
  const drawn = useMemo(() => highlighted(figure, highlight), [figure, highlight]);
  const { shown, of, parked } = figure.layout.meta as { shown: number; of: number; parked: number };
  return (
    <section className="panel risk-map" aria-label="Likelihood and impact">
      <div className="panel-head">
        <h2>Likelihood and impact</h2>
        {shown < of && (
          <span className="dim count">
            the worst {shown} of {amount(of)}
          </span>
        )}
      </div>
      <div className="legend">
        <span data-swatch="trail">trail from unmitigated</span>
        <span data-swatch="equal">equal loss</span>
        {parked > 0 && <span>▽ zero, or off the scale</span>}
      </div>
      <div className="plot-box" ref={ref}>
        {shown ? (
          <Plot
            figure={drawn}
            {...{ width, height }}
            label="Each risk's likelihood against its impact"
            onPick={(id) => choose({ list: "risks", id })}
          />
        ) : (
          <Notice title="No risks to place">The worst will sit at the top right.</Notice>
        )}
      </div>
    </section>
  );
});

function highlighted(figure: Api["Figure"], { focus, stateOf }: Highlight): Api["Figure"] {
  const layout = { ...figure.layout, margin: { l: 58, r: 12, t: 4, b: 40 } };
  if (!focus) return { data: figure.data, layout };
  const points = figure.data.at(-1) as Points;
  const states = points.customdata.map((id) => stateOf("risks", id));
  const marker = {
    ...points.marker,
    opacity: states.map((state) => (state ? 1 : 0.2)),
    line: { width: 1, color: "#3b7dd8" },
  };
  const chosen = (values: number[]) => values.filter((_, index) => states[index] === "chosen");
  const ring = {
    type: "scatter",
    mode: "markers",
    x: chosen(points.x),
    y: chosen(points.y),
    marker: { ...points.marker, symbol: "circle-open", size: 20, line: { width: 2.5 } },
    hoverinfo: "skip",
  };
  return { data: [...figure.data.slice(0, -1), { ...points, marker }, ring], layout };
}
