import { readAmount, readFactor, readShare, type Scale, typedNumber } from "../grid/numbers";
import { EntryError } from "../grid/sheet";
import type { At, Source } from "./numbers";

export type Range = "share" | "amount" | "factor";
export type Texts = Record<string, string>;
type Setting = { name: string; label: string; isShape?: true; blank?: string };
type Form = { label: string; about: string; settings: Setting[] };

const [LEAST, MOST] = [
  { name: "low", label: "Least" },
  { name: "high", label: "Most" },
];

export const FORMS = {
  quantiles: {
    label: "Low, best and high",
    about: "You would be surprised, 1 time in 20 each way, by a value under the low or over the high.",
    settings: [
      { name: "low", label: "Low (5 %)" },
      { name: "median", label: "Best (50 %)" },
      { name: "high", label: "High (95 %)" },
    ],
  },
  triangular: {
    label: "Triangular",
    about: "Nothing outside the least and the most can happen.",
    settings: [LEAST, { name: "mode", label: "Most likely" }, MOST],
  },
  uniform: { label: "Uniform", about: "Every value between the two is as likely.", settings: [LEAST, MOST] },
  lognormal: {
    label: "Lognormal",
    about:
      "The error factor is the 95th percentile over the median. With 3, it may be a third, or threefold.",
    settings: [
      { name: "median", label: "Median" },
      { name: "error_factor", label: "Error factor", isShape: true },
    ],
  },
  beta: {
    label: "Beta",
    about: "As if it had happened a times, and failed to happen b times.",
    settings: [
      { name: "a", label: "a", isShape: true },
      { name: "b", label: "b", isShape: true },
      LEAST,
      MOST,
    ],
  },
  rate: {
    label: "Failure rate",
    about: "The chance of a failure at a constant rate. An error factor above 1 makes the rate uncertain.",
    settings: [
      { name: "rate", label: "Failures per hour", isShape: true },
      { name: "error_factor", label: "Error factor", isShape: true, blank: "1" },
      { name: "time", label: "Hours", isShape: true, blank: "the mission" },
    ],
  },
  formula: {
    label: "Formula",
    about:
      "Such as exponential(pump_rate, mission_time). Parameters are under Trees, Rates and common causes.",
    settings: [{ name: "formula", label: "Formula" }],
  },
} as Record<"quantiles" | "triangular" | "uniform" | "lognormal" | "beta" | "rate" | "formula", Form>;
export type Kind = keyof typeof FORMS;

export const rangeOf = ({ list, key, path }: At): Range =>
  path.includes("/") ? "amount" : list === "effects" && key.endsWith("/aggravation") ? "factor" : "share";

export const settingsOf = (kind: Kind, range: Range) =>
  FORMS[kind].settings.filter(({ isShape }) => kind !== "beta" || range !== "share" || isShape);

/** What the fields start with: the source's own settings, or the plain number as the middle. */
export function textsOf(source: Source | null, value: number | null): Texts {
  const middle = typedNumber(value === null ? null : Number(value.toPrecision(source ? 3 : 15)));
  const own = Object.entries(source ?? {}).filter(([, setting]) => typeof setting === "number");
  return {
    formula: source?.kind === "formula" ? source.formula : "",
    median: middle,
    mode: middle,
    ...Object.fromEntries(own.map(([name, n]) => [name, typedNumber(n as number)])),
  };
}

/** The source that the fields spell, or what is wrong beside each. */
export function readForm(kind: Kind, texts: Texts, range: Range, words: Scale, isLog: boolean) {
  const [values, errors]: [Record<string, number>, Texts] = [{}, {}];
  if (kind === "formula")
    return { errors, source: texts.formula?.trim() ? { kind, formula: texts.formula.trim() } : null };
  const settings = settingsOf(kind, range);
  const readers = { share: (text: string) => readShare(text, words), amount: readAmount, factor: readFactor };
  let below: Setting | undefined;
  for (const setting of settings) {
    const { name, isShape } = setting;
    const text = texts[name]?.trim();
    if (!text) continue;
    try {
      const value = isShape ? readAmount(text) : readers[range](text);
      if (name === "error_factor" && value < 1) throw new EntryError("Must be 1 or more.");
      if (!value && kind !== "rate" && (isShape || kind === "lognormal" || (kind === "quantiles" && isLog)))
        throw new EntryError(
          isLog && kind === "quantiles" ? "Must be above 0 on a log scale." : "Must be above 0.",
        );
      if (!isShape && below && value < (values[below.name] as number))
        throw new EntryError(`Must not be under “${below.label}”.`);
      values[name] = value;
      if (!isShape) below = setting;
    } catch (error) {
      if (!(error instanceof EntryError)) throw error;
      errors[name] = error.message;
    }
  }
  const scale = kind === "quantiles" && { scale: isLog ? "log" : "linear" };
  const isWhole = settings.every(({ name, blank }) => name in values || (blank && !errors[name]));
  return { errors, source: isWhole ? ({ kind, ...values, ...scale } as Source) : null };
}
