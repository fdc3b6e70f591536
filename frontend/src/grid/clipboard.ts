import Papa from "papaparse";

// A spreadsheet would run these as formulas. An apostrophe in front keeps them text.
const FORMULA = /^'*[=+\-@\t\r]/;

export const toClipboard = (block: string[][]) =>
  Papa.unparse(
    block.map((line) => line.map((text) => (FORMULA.test(text) ? `'${text}` : text))),
    { delimiter: "\t", newline: "\n" },
  );

export function fromClipboard(text: string): string[][] {
  const lines = text.replace(/\r\n?/g, "\n").replace(/\n$/, "");
  const { data, errors } = Papa.parse<string[]>(lines, { delimiter: "\t", newline: "\n" });
  // Spreadsheets leave a cell such as `"Big" valve` unquoted, which is no valid quoting.
  const block = errors.length || !data.length ? lines.split("\n").map((line) => line.split("\t")) : data;
  return block.map((line) =>
    line.map((cell) => (cell.startsWith("'") && FORMULA.test(cell) ? cell.slice(1) : cell)),
  );
}
