import { expect, test } from "vitest";
import { readForm } from "./forms";
import { atOf, idOf } from "./numbers";

test("a quantile out of order is named beside its own field", () => {
  const read = readForm("quantiles", { low: "0.2", median: "10%", high: "0.5" }, "share", [], false);
  expect(read).toEqual({ source: null, errors: { median: "Must not be under “Low (5 %)”." } });
});

test("the fields take every way to type a share", () => {
  const read = readForm("quantiles", { low: "1 in 100", median: "5%", high: "0,2" }, "share", [], true);
  expect(read.source).toEqual({ kind: "quantiles", low: 0.01, median: 0.05, high: 0.2, scale: "log" });
});

test.each(["risks/a/repair/test/cost", "effects/m/a/detection/value", "mitigations/m/costs/mass"])(
  "%s is taken apart and put together again",
  (id) => expect(idOf(atOf(id))).toBe(id),
);
