// The table of rules, and the table of cells and rules.

/** @template Row @typedef {{name: string, style: string, of: (row: Row) => string | number}} Column */

const MOST_ROWS = 2500;

/** The rows that the table of cells has. @type {Map<Subject, HTMLElement>} */
const lines = new Map();
/** The table of cells keeps to this rule. @type {?string} */
let pickedRule = null;

/** @param {Subject} subject @param {number} severity */
const countOf = (subject, severity) => ruleOf(subject, false)?.counts[severity] ?? 0;

/** Those that both tables have. @type {Column<Subject>[]} */
const COUNTS = [
  { name: "before", style: "number", of: (subject) => (subject.cell.before && ruleOf(subject, true)?.counts[0]) ?? 0 },
  { name: "errors", style: "number error", of: (subject) => countOf(subject, 0) },
  { name: "warnings", style: "number warning", of: (subject) => countOf(subject, 1) },
  { name: "notes", style: "number note", of: (subject) => countOf(subject, 2) },
];

/** @template Row @param {Column<Row>[]} columns @param {Row[]} rows */
const inUse = (columns, rows) => columns.filter(({ name, of }) => name === "errors" || rows.some(of));
/** @param {{name: string, style: string}} column */
const headingOf = ({ name, style }) => make("th", style && "number", name);

/** @template Row @param {Column<Row>[]} columns @param {Row} row */
function lineOf(columns, row) {
  const values = columns.map(({ of }) => of(row));
  return make("tr", "", ...values.map((value, index) => make("td", columns[index].style, typeof value === "string" ? value : value ? grouped(value) : "")));
}

const markRow = () => highlight(byId("rows"), lines.get(here.subject));

/** Each rule's totals over all cells, those that fail first. @param {() => void} listCells */
function buildRuleTable(listCells) {
  /** @typedef {{rule: ?string, alone: Subject[], abutments: number}} Totals */
  /** @type {Map<string, Totals>} */
  const rules = new Map();
  for (const subject of [...cellSubjects, ...pairSubjects]) {
    const totals = rules.get(subject.rule) ?? { rule: subject.rule, alone: [], abutments: 0 };
    rules.set(subject.rule, totals);
    if (subject.pair) totals.abutments += subject.pair[1][1];
    else totals.alone.push(subject);
  }
  /** @type {Column<Totals>[]} */
  const counts = COUNTS.map((column) => ({ ...column, of: ({ alone }) => sum(alone.map(column.of).map(Number)) }));
  const [before, errors, warnings, notes] = counts;
  /** @type {Column<Totals>} */
  const abutments = { name: "abutments", style: "number error", of: (totals) => totals.abutments };
  const ranked = [...rules.values()].map((totals) => ({ totals, key: [errors, abutments, before, warnings, notes].map(({ of }) => Number(of(totals))) }));
  ranked.sort((a, b) => b.key.map((count, index) => count - a.key[index]).find(Boolean) ?? 0);
  const failingAbutments = new Map(pairSubjects.map(({ pair }) => [pair[0].join(), pair[1][0]]));
  const rows = [{ rule: null, alone: cellSubjects, abutments: sum([...failingAbutments.values()]) }, ...ranked.map(({ totals }) => totals)];
  const columns = inUse([
    { name: "rule", style: "", of: ({ rule }) => rule ?? "all rules" },
    ...counts,
    { name: "failing cells", style: "number", of: ({ alone }) => new Set(alone.filter((subject) => countOf(subject, 0) > 0).map(({ cell }) => cell)).size },
    abutments,
  ], rows);
  byId("rule-columns").append(...columns.map(headingOf));
  for (const row of rows) {
    const line = lineOf(columns, row);
    line.classList.toggle("chosen", row.rule === null);
    onActivate(line, () => {
      pickedRule = row.rule;
      highlight(byId("rules"), line);
      listCells();
      const subjects = row.rule === null ? [] : subjectsOf(row.rule);
      if (subjects.length > 0) visit(subjects.find((subject) => stepsIn(subject, here.before) > 0) ?? subjects[0]);
    });
    byId("rules").append(line);
  }
}

/** Sorting it sorts `cellSubjects`. Returns what fills it anew. */
function buildCellTable() {
  const columns = inUse([
    { name: "cell", style: "", of: ({ cell }) => cell.name },
    { name: "rule", style: "", of: ({ rule }) => rule },
    ...COUNTS,
    { name: "cost", style: "number", of: (subject) => ruleOf(subject, false)?.graph?.cost ?? 0 },
  ], cellSubjects);
  const [before, errors] = COUNTS;
  const order = { column: [errors, before].find((column) => cellSubjects.some(column.of)) ?? errors, descending: true };
  const list = () => {
    const matches = searchOf("filter");
    const kept = cellSubjects.filter((subject) => (pickedRule ?? subject.rule) === subject.rule
      && (!input("failing").checked || countOf(subject, 0) > 0)
      && matches([subject.cell.name, subject.rule, ...(ruleOf(subject, false)?.codes ?? [])].join(" ")));
    lines.clear();
    for (const subject of kept.slice(0, MOST_ROWS)) {
      const line = lineOf(columns, subject);
      line.classList.toggle("chosen", subject === showing?.subject);
      onActivate(line, () => visit(subject));
      lines.set(subject, line);
    }
    byId("rows").replaceChildren(...lines.values());
    const cut = kept.length > MOST_ROWS ? `; the first ${grouped(MOST_ROWS)} are shown` : "";
    byId("row-count").textContent = `${grouped(kept.length)} of ${counted(cellSubjects.length, "row")}${cut}`;
  };
  const sort = () => {
    const compare = order.column.style ? null : new Intl.Collator("en", { numeric: true }).compare;
    const keys = new Map(cellSubjects.map((subject) => [subject, order.column.of(subject)]));
    cellSubjects.sort((a, b) => {
      const [x, y] = order.descending ? [keys.get(b), keys.get(a)] : [keys.get(a), keys.get(b)];
      return compare ? compare(String(x), String(y)) : Number(x) - Number(y);
    });
    columns.forEach((column, index) => {
      headings[index].setAttribute("aria-sort", column !== order.column ? "none" : order.descending ? "descending" : "ascending");
    });
    list();
  };
  const headings = columns.map((column) => {
    const heading = headingOf(column);
    onActivate(heading, () => {
      Object.assign(order, { column, descending: column === order.column ? !order.descending : column.style !== "" });
      sort();
      showSteps();
    });
    return heading;
  });
  byId("columns").append(...headings);
  input("filter").oninput = input("failing").onchange = list;
  sort();
  return list;
}
