// The library's matrix of failing abutments, and its table of criteria.

/** Up to this many rows or columns have their names beside them. */
const MOST_NAMED = 20;

const matrix = /** @type {HTMLCanvasElement} */ (byId("matrix"));
/** The cells of its rows, and those of its columns. @type {number[][]} */
let axes = [[], []];

/** @param {string} tab */
function showTab(tab) {
  press(["tab-cells", "tab-abutments"], `tab-${tab}`);
  for (const section of ["cells", "abutments"]) byId(section).hidden = section !== tab;
}

/** Rings the square of the pair in the view. */
function markPair() {
  const [row, column] = axes.map((axis, which) => axis.indexOf(showing?.subject.pair?.[0][which] ?? -1));
  const [height, width] = axes.map((axis) => 100 / axis.length);
  byId("ring").hidden = row < 0 || column < 0;
  Object.assign(byId("ring").style, { top: `${row * height}%`, left: `${column * width}%`, height: `${height}%`, width: `${width}%` });
}

/** Of several, the one of the rule in the view. @param {(cells: Point) => boolean} wanted */
function visitPair(wanted) {
  const found = pairSubjects.filter(({ pair }) => wanted(pair[0]));
  if (found.length > 0) visit(found.find(({ rule }) => rule === here.subject.rule) ?? found[0]);
  return found.length > 0;
}

/** @param {Criteria} criteria @param {number} index */
function criteriaLine(criteria, index) {
  const answers = [criteria.room_for_shifters, criteria.colourable_alone, criteria.safe_beside_others, criteria.placeable]
    .map((met) => make("td", met === false ? "error" : "", met === null ? "–" : met ? "yes" : "no"));
  const line = make("tr", "", make("td", "", cells[index].name), ...answers, make("td", "number", String(criteria.bad_neighbours)));
  onActivate(line, () => {
    highlight(byId("criteria"), line);
    const alone = cellSubjects.find(({ cell }) => cell === cells[index]);
    if (!visitPair(([first, second]) => first === index && axes[1].includes(second)) && alone) visit(alone);
  });
  return line;
}

/** With the cells that the two search boxes match. @param {Library} library */
function fillMatrix(library) {
  axes = ["first", "second"].map(searchOf).map((matches) => [...library.outlines.keys()].filter((index) => matches(cells[index].name)));
  const [rows, columns] = axes.map((axis) => new Map(axis.map((cell, position) => [cell, position])));
  const [pen, failingPairs] = [penOf(Object.assign(matrix, { width: columns.size, height: rows.size })), new Set()];
  pen.fillStyle = library.shades[0];
  pen.fillRect(0, 0, columns.size, rows.size);
  for (const [[first, second], [failing]] of library.pairs) {
    const [row, column] = [rows.get(first), columns.get(second)];
    if (row === undefined || column === undefined) continue;
    failingPairs.add(row * columns.size + column);
    pen.fillStyle = library.shades[failing];
    pen.fillRect(column, row, 1, 1);
  }
  ["row-names", "column-names"].forEach((id, which) => {
    const named = axes[which].length <= MOST_NAMED ? axes[which] : [];
    byId(id).replaceChildren(...named.map((index) => make("span", "", cells[index].name)));
  });
  byId("squares").style.setProperty("--rows", String(rows.size));
  byId("grid").hidden = rows.size * columns.size === 0;
  byId("pointed").textContent = byId("grid").hidden ? "No cell has such a name." : `${grouped(failingPairs.size)} of ${counted(rows.size * columns.size, "pair")} of cells fail.`;
  byId("criteria").replaceChildren(...axes[0].map((index) => criteriaLine(library.cells[index], index)));
  markPair();
}

/** @param {Library} library */
function buildMatrix(library) {
  byId("shades").append(...library.shades.map((shade, failing) => {
    const swatch = make("span", "", String(failing));
    swatch.style.borderColor = shade;
    return swatch;
  }));
  /** @param {MouseEvent} event */
  const pointedAt = (event) => [event.offsetY / matrix.clientHeight, event.offsetX / matrix.clientWidth]
    .map((along, which) => axes[which][Math.min(Math.max(Math.floor(along * axes[which].length), 0), axes[which].length - 1)]);
  matrix.onmousemove = (event) => {
    const [row, column] = pointedAt(event);
    const pair = library.pairs.find(([[first, second]]) => first === row && second === column);
    byId("pointed").textContent = `${cells[row].name}, ${cells[column].name}: ${pair?.[1][0] ?? 0} failing`;
  };
  matrix.onclick = (event) => {
    const [row, column] = pointedAt(event);
    visitPair(([first, second]) => first === row && second === column);
  };
  for (const box of ["first", "second"].map(input)) {
    box.oninput = () => fillMatrix(library);
    box.onkeydown = ({ key }) => {
      if (key === "Enter") visitPair((pair) => pair.every((cell, which) => axes[which].includes(cell)));
    };
  }
  byId("tabs").hidden = false;
  for (const tab of ["cells", "abutments"]) byId(`tab-${tab}`).onclick = () => showTab(tab);
  fillMatrix(library);
}
