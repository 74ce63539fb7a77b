// Sorting by a click on a header, and filtering by words or by terms such as vmaf<50.

const COMPARISONS = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "=": (a, b) => a === b,
};
const collator = new Intl.Collator("en", { numeric: true });

function sortRows(table, header) {
  const direction = header.ariaSort === "ascending" ? -1 : 1;
  const order = header.classList.contains("text") ? collator.compare : (a, b) => a - b;
  const keyed = [...table.tBodies[0].rows].map((row) => [row.cells[header.cellIndex].textContent, row]);
  keyed.sort(([a], [b]) => !a - !b || direction * order(a, b)); // empty cells go last
  table.tBodies[0].append(...keyed.map(([, row]) => row));
  for (const other of header.parentNode.cells) other.ariaSort = null;
  header.ariaSort = direction > 0 ? "ascending" : "descending";
}

function rowTest(term, names) {
  const [, name, sign, wanted] = term.match(/^(.+?)(<=|>=|<|>|=)(.+)$/) ?? [];
  const column = names.indexOf(name);
  if (column < 0) return (cells) => cells.some((cell) => cell.includes(term));
  const value = Number.isNaN(Number(wanted)) ? String : parseFloat;
  return (cells) => COMPARISONS[sign](value(cells[column]), value(wanted));
}

function filterRows(table, query, output) {
  const texts = (row) => [...row.cells].map((cell) => cell.textContent.toLowerCase());
  const terms = query.toLowerCase().replace(/\s*([<>]=?|=)\s*/g, "$1").split(/\s+/).filter(Boolean);
  const tests = terms.map((term) => rowTest(term, texts(table.tHead.rows[0])));
  const rows = [...table.tBodies[0].rows];
  for (const row of rows) row.hidden = !tests.every((test) => test(texts(row)));
  output.value = terms.length ? `${rows.filter((row) => !row.hidden).length} of ${rows.length}` : "";
}

for (const block of document.querySelectorAll(".table")) {
  const table = block.querySelector("table");
  for (const header of table.tHead.rows[0].cells) {
    header.addEventListener("click", () => sortRows(table, header));
  }
  block.querySelector("input")?.addEventListener("input", (event) => {
    filterRows(table, event.target.value, block.querySelector("output"));
  });
}
