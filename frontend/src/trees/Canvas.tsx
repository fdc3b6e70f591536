import { ActionIcon } from "@mantine/core";
import { useElementSize } from "@mantine/hooks";
import { IconFocusCentered, IconMinus, IconPlus } from "@tabler/icons-react";
import { select } from "d3-selection";
import { type ZoomTransform, zoom, zoomIdentity } from "d3-zoom";
import {
  type KeyboardEvent,
  type MouseEvent,
  useEffect,
  useEffectEvent,
  useMemo,
  useRef,
  useState,
} from "react";
import type { Mark } from "../project/cursor";
import { Connectors, Node, PAGE_INKS } from "./Drawing";
import { boundsOf, type Drawn, SYMBOL, WIDTH } from "./layout";

type Props = {
  nodes: Drawn[];
  chosen: Drawn;
  marks: Mark[];
  onChoose: (node: Drawn) => void;
  onFold: (node: Drawn) => void;
  onKey: (event: KeyboardEvent) => boolean;
};

const READABLE = 0.6;

/** Pans and zooms a tree, and draws only the part in view. */
export function Canvas({ nodes, chosen, marks, onChoose, onFold, onKey }: Props) {
  const { ref, width, height } = useElementSize<HTMLDivElement>();
  const svg = useRef<SVGSVGElement>(null);
  const [view, setView] = useState(zoomIdentity);
  const zooming = useMemo(
    () =>
      zoom<SVGSVGElement, unknown>()
        .scaleExtent([0.002, 2.5])
        .clickDistance(4)
        .on("zoom", ({ transform }) => setView(transform)),
    [],
  );
  const surface = () => select(svg.current as SVGSVGElement);
  const show = (to: ZoomTransform) => zooming.transform(surface(), to);
  useEffect(() => {
    select(svg.current as SVGSVGElement)
      .call(zooming)
      .on("dblclick.zoom", null);
    svg.current?.focus({ preventScroll: true });
  }, [zooming]);

  function fit(least = 0): void {
    const box = boundsOf(nodes);
    const whole = Math.min(1.15, width / box.width, height / box.height);
    const k = Math.max(least, whole);
    const [x, y] = [
      k * box.width <= width + 1 ? box.left + box.width / 2 : chosen.x,
      k > whole ? Math.max(box.top, chosen.y - height / k / 2) : box.top,
    ];
    show(zoomIdentity.translate(width / 2 - k * x, -k * y).scale(k));
  }
  const start = useEffectEvent(() => fit(READABLE));
  const measured = width > 0;
  useEffect(() => void (measured && start()), [measured]);
  const reveal = useEffectEvent(() => {
    const [left, top] = view.apply([chosen.x - WIDTH / 2, chosen.y - 20]);
    const [right, bottom] = view.apply([chosen.x + WIDTH / 2, chosen.y + chosen.height + SYMBOL]);
    const [dx, dy] = [
      left < 0 || right > width ? (width - left - right) / 2 : 0,
      top < 0 || bottom > height ? (height - top - bottom) / 2 : 0,
    ];
    if (width && (dx || dy)) show(view.translate(dx / view.k, dy / view.k));
  });
  useEffect(() => reveal(), [chosen.key, chosen.x, chosen.y]);

  function onClick({ target }: MouseEvent) {
    const key = (target as Element).closest("[data-node]")?.getAttribute("data-node");
    const node = nodes.find((node) => node.key === key);
    svg.current?.focus({ preventScroll: true });
    if (node) onChoose(node);
    if (node && (target as Element).closest("[data-fold]")) onFold(node);
  }
  function onKeyDown(event: KeyboardEvent) {
    const siblings = nodes.filter(({ y }) => y === chosen.y);
    const at = siblings.indexOf(chosen);
    const next = {
      ArrowUp: chosen.parent,
      ArrowDown: chosen.children[0],
      ArrowLeft: siblings[at - 1],
      ArrowRight: siblings[at + 1],
    }[event.key];
    const factor =
      event.ctrlKey || event.metaKey ? undefined : { "+": 1.3, "=": 1.3, "-": 1 / 1.3 }[event.key];
    if (next) onChoose(next);
    else if (factor) zooming.scaleBy(surface(), factor);
    else if (event.key === " ") onFold(chosen);
    else if (!onKey(event)) return;
    event.preventDefault();
  }

  const [[left, top], [right, bottom]] = [view.invert([0, 0]), view.invert([width, height])];
  const inView = nodes.filter(
    ({ x, y }) => x > left - WIDTH && x < right + WIDTH && y > top - 260 && y < bottom,
  );
  const connectors = useMemo(() => <Connectors nodes={nodes} inks={PAGE_INKS} />, [nodes]);
  return (
    <div className="canvas" ref={ref}>
      <svg
        ref={svg}
        role="application"
        // biome-ignore lint/a11y/noNoninteractiveTabindex: the arrow keys move through it
        tabIndex={0}
        data-typing={false}
        aria-label={`Fault tree, at ${chosen.risk.name}: ${chosen.likelihood}`}
        {...{ onClick, onKeyDown }}
      >
        <g transform={view.toString()}>
          {connectors}
          {inView.map((node) => (
            <Node
              key={node.key}
              node={node}
              inks={PAGE_INKS}
              distant={view.k < 0.25}
              state={node === chosen ? "chosen" : node.risk === chosen.risk ? "twin" : undefined}
            />
          ))}
          {marks.flatMap(({ cell, name, colour }) =>
            inView
              .filter(({ risk }) => risk.id === cell[0])
              .map(({ key, x, y, height }) => (
                <g key={`${name}/${key}`} transform={`translate(${x - WIDTH / 2} ${y})`}>
                  <rect
                    x={-3}
                    y={-3}
                    width={WIDTH + 6}
                    height={height + 6}
                    rx={6}
                    fill="none"
                    stroke={colour}
                    strokeWidth={2}
                  />
                  <text y={-7} fontSize={11} fill={PAGE_INKS.text}>
                    {name}
                  </text>
                </g>
              )),
          )}
        </g>
      </svg>
      <ActionIcon.Group orientation="vertical" className="zoom-buttons">
        <ActionIcon variant="default" aria-label="Zoom in" onClick={() => zooming.scaleBy(surface(), 1.3)}>
          <IconPlus size={16} />
        </ActionIcon>
        <ActionIcon
          variant="default"
          aria-label="Zoom out"
          onClick={() => zooming.scaleBy(surface(), 1 / 1.3)}
        >
          <IconMinus size={16} />
        </ActionIcon>
        <ActionIcon
          variant="default"
          aria-label="Fit the whole tree"
          title="Fit the whole tree"
          onClick={() => fit()}
        >
          <IconFocusCentered size={16} />
        </ActionIcon>
      </ActionIcon.Group>
    </div>
  );
}
