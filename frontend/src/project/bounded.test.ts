import { expect, test } from "vitest";
import { atLeast, boundedIn } from "./bounded";

test("only what a bounded gate threatens is marked", () => {
  const found = boundedIn({ bounds: { large: [0.1, 0.2], inner: [0, 1] } }, [
    { risk: "large", objective: "land", value: 0.5 },
    { risk: "large", objective: "relay", value: 0 },
    { risk: "constructor", objective: "image", value: 1 },
  ]);
  expect(found).toEqual({ risks: new Set(["large"]), objectives: new Set(["land"]) });
});

test("a lower bound gets one sign", () => {
  expect([atLeast(true, "90 %"), atLeast(true, ">99.9 %"), atLeast(false, "90 %")]).toEqual([
    "≥ 90 %",
    ">99.9 %",
    "90 %",
  ]);
});
