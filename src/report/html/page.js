// The report page. Every name reaches the document as a text node, never as markup.
// Coordinates are database units, with y upwards, unless they are called pixels.
"use strict";

/**
 * @typedef {[number, number, number, number]} Box Left, bottom, right, top.
 * @typedef {[number, number]} Point
 * @typedef {"error" | "warning" | "note"} Severity
 * @typedef {{fill: ?string, opacity: number, hatched: boolean, stroke: string, width: number, dashed: boolean}} Paint
 * @typedef {{name: string, rules: string[], drawn?: boolean, paint: Paint}} Plane
 * @typedef {{window: Box, paths: string[], parsed?: Path2D[]}} Patch
 * @typedef {{where: string, text: [string, string, string], demand: string}} DeckLine
 * @typedef {{rule: string, code: string, message: string, deck: DeckLine}} Cause
 * @typedef {Cause & {severity: Severity, at: Box, cycle: Point[], count: number, inside: ?string,
 *   details: [string, string][]}} Entry
 * @typedef {{name: string, counts: [number, number, number], graph: ?{cost: number, summary: string}}} Rule
 * @typedef {{rules: Rule[], bounds: Box, whole: boolean, planes: Plane[], patches: Patch[],
 *   labels: [number, number, number, string][], entries: Entry[]}} Picture
 * @typedef {{name: string, now: Picture, before: ?Picture, sizes: ?[Point, Point]}} Cell
 * @typedef {[Point, number, "right" | "above" | "below", Point, number, Box]} Pair The cells, how many
 *   arrangements fail, and of the first that does: the side, the mirrorings, the cause and the place.
 * @typedef {{name: string, room_for_shifters: ?boolean, colourable_alone: ?boolean,
 *   safe_beside_others: ?boolean, placeable: ?boolean, bad_neighbours: number}} Criteria
 * @typedef {{pairs: Pair[], causes: Cause[], cells: Criteria[], outlines: Box[], shades: string[]}} Library
 * @typedef {{verdict: string, warnings: string[], skipped: string[], step: number,
 *   colours: Record<Severity, string>, library: ?Library}} Run
 * @typedef {{picture: Picture, flip: Point, shift: Point}} Placed A point is multiplied by `flip`, then shifted.
 * @typedef {{cell: Cell, rule: Rule, words: string}} Row
 */

const MOST_ROWS = 2500;
const MOST_PATCHES = 40;

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} id */
const input = (id) => /** @type {HTMLInputElement} */ (byId(id));
/** @param {HTMLCanvasElement} canvas */
const penOf = (canvas) => /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));

/** @type {{run: Run, cells: Cell[]}} */
const { run, cells } = JSON.parse(byId("data").textContent ?? "");

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {string} className @param {(Node | string)[]} children
 */
function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/** @param {HTMLElement} element @param {() => void} action */
function onActivate(element, action) {
  element.tabIndex = 0;
  element.onclick = action;
  element.onkeydown = (event) => {
    if (event.key === "Enter") action();
    const next = { ArrowDown: element.nextElementSibling, ArrowUp: element.previousElementSibling }[event.key];
    if (next instanceof HTMLElement && next.onclick) {
      event.preventDefault();
      next.focus();
      next.click();
    }
  };
}

/** @param {HTMLElement} list @param {Element | undefined} item */
function highlight(list, item) {
  for (const child of list.children) child.classList.toggle("chosen", child === item);
}

/** @param {string[]} ids @param {string} pressed */
function press(ids, pressed) {
  for (const id of ids) byId(id).setAttribute("aria-pressed", String(id === pressed));
}

/** @param {Box} a @param {Box} b @returns {Box} */
const hull = (a, b) => [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[2], b[2]), Math.max(a[3], b[3])];
/** @param {Box} a @param {Box} b */
const touch = (a, b) => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
/** @param {Box} box @param {number} by @returns {Box} */
const grown = ([left, bottom, right, top], by) => [left - by, bottom - by, right + by, top + by];
/** @param {Point} point @returns {Box} */
const dot = ([x, y]) => [x, y, x, y];
/** @param {number} units */
const micrometres = (units) => Number((units * run.step).toFixed(3));

// The drawing

const view = /** @type {HTMLCanvasElement} */ (byId("view"));
const scene = {
  /** @type {Placed[]} */ placed: [],
  /** @type {Entry[]} */ entries: [],
  /** @type {?Entry} */ chosen: null,
  /** @type {Box} */ bounds: [0, 0, 1, 1],
  /** The switches that are on. @type {Set<string>} */ shown: new Set(),
  /** How the user set each switch, by rule. @type {Map<string, boolean>} */ settings: new Map(),
  rule: "",
};
/** The point in the middle, and pixels per database unit. */
const camera = { x: 0, y: 0, scale: 1 };

const stripes = (() => {
  const tile = Object.assign(make("canvas", ""), { width: 8, height: 8 });
  const pen = penOf(tile);
  pen.strokeStyle = "#00000038";
  pen.stroke(new Path2D("M-1 9L9 -1M-1 1L1 -1M7 9L9 7"));
  return /** @type {CanvasPattern} */ (pen.createPattern(tile, "repeat"));
})();

/** @param {Point} point @returns {Point} */
const toPixel = ([x, y]) => [view.clientWidth / 2 + (x - camera.x) * camera.scale, view.clientHeight / 2 - (y - camera.y) * camera.scale];
/** @param {Point} pixel @returns {Point} */
const fromPixel = ([x, y]) => [camera.x + (x - view.clientWidth / 2) / camera.scale, camera.y - (y - view.clientHeight / 2) / camera.scale];
/** @param {Placed} placed @param {Point} point @returns {Point} */
const moved = ({ flip, shift }, [x, y]) => [x * flip[0] + shift[0], y * flip[1] + shift[1]];
/** @param {Placed} placed @param {Box} box */
const movedBox = (placed, box) => hull(dot(moved(placed, [box[0], box[1]])), dot(moved(placed, [box[2], box[3]])));
/** @param {Severity} severity @returns {Paint} */
const markPaint = (severity) => ({ fill: run.colours[severity], opacity: 0.12, hatched: false, stroke: run.colours[severity], width: 1.2, dashed: false });

/** Every drawn layer has a switch, but of the graphs' planes only the rule's own. @param {Plane} plane */
const hasSwitch = (plane) => plane.drawn || plane.rules.includes(scene.rule);

/** @param {CanvasRenderingContext2D} pen @param {Path2D} path @param {Paint} paint */
function paintPath(pen, path, paint) {
  pen.lineJoin = pen.lineCap = "round";
  if (paint.fill) {
    pen.globalAlpha = paint.opacity;
    pen.fillStyle = paint.fill;
    pen.fill(path);
    pen.globalAlpha = 1;
  }
  if (paint.hatched) {
    pen.fillStyle = stripes;
    pen.fill(path);
  }
  pen.strokeStyle = paint.stroke;
  pen.lineWidth = paint.width;
  pen.setLineDash(paint.dashed ? [4, 5] : []);
  pen.stroke(path);
}

/** From afar, a large cell shows its overview; from near, the surroundings of its entries. @param {Picture} picture */
function visiblePatches({ whole, patches, entries }) {
  const sight = hull(dot(fromPixel([0, 0])), dot(fromPixel([view.clientWidth, view.clientHeight])));
  /** @param {Patch} patch */
  const isLegible = ({ window }) => touch(window, sight) && (window[2] - window[0]) * camera.scale > 100;
  const near = patches.slice(1).filter(isLegible).slice(0, MOST_PATCHES);
  if (whole || near.length === 0) return patches.slice(0, 1);
  return scene.chosen ? [...near, patches[1 + entries.indexOf(scene.chosen)]] : near;
}

/** @param {CanvasRenderingContext2D} pen @param {Placed} placed */
function drawPicture(pen, placed) {
  const { picture, flip } = placed;
  const isShown = picture.planes.map((plane) => hasSwitch(plane) && scene.shown.has(plane.name));
  for (const patch of visiblePatches(picture)) {
    const [left, bottom, right, top] = patch.window;
    const [x, y] = toPixel(moved(placed, [left, top]));
    if (!picture.whole && scene.placed.length === 1) {
      pen.fillStyle = "white";
      pen.fillRect(x, y, (right - left) * camera.scale, (top - bottom) * camera.scale);
    }
    const toScreen = new DOMMatrix([camera.scale * flip[0], 0, 0, camera.scale * flip[1], x, y]);
    patch.parsed ??= patch.paths.map((path) => new Path2D(path));
    patch.parsed.forEach((parsed, plane) => {
      if (!isShown[plane]) return;
      const path = new Path2D();
      path.addPath(parsed, toScreen);
      paintPath(pen, path, picture.planes[plane].paint);
    });
  }
  Object.assign(pen, { font: "12px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
  Object.assign(pen, { fillStyle: "#17202b", strokeStyle: "#ffffffd0", lineWidth: 3 });
  pen.setLineDash([]);
  // Names would bury what they name once a hundred nanometres take under ten pixels.
  for (const [plane, x, y, text] of camera.scale / run.step > 100 ? picture.labels : []) {
    if (!isShown[plane]) continue;
    pen.strokeText(text, ...toPixel(moved(placed, [x, y])));
    pen.fillText(text, ...toPixel(moved(placed, [x, y])));
  }
}

/** @param {CanvasRenderingContext2D} pen @param {Entry} entry */
function drawEntry(pen, entry) {
  const [paint, isChosen] = [markPaint(entry.severity), entry === scene.chosen];
  const [left, top] = toPixel([entry.at[0], entry.at[3]]);
  const [right, bottom] = toPixel([entry.at[2], entry.at[1]]);
  if (entry.cycle.length > 0 && (isChosen || scene.shown.has("all odd cycles"))) {
    const cycle = new Path2D(`M${entry.cycle.map(toPixel).join("L")}z`);
    if (isChosen) paintPath(pen, cycle, { ...paint, fill: null, stroke: "#ffffffc0", width: 5 });
    paintPath(pen, cycle, { ...paint, fill: null, width: isChosen ? 2 : 1, dashed: true });
  }
  const box = new Path2D();
  box.rect(left - 2, top - 2, right - left + 4, bottom - top + 4);
  paintPath(pen, box, isChosen ? { ...paint, opacity: 0.25, width: 2.5 } : paint);
}

function draw() {
  const pen = penOf(view);
  view.width = view.clientWidth * devicePixelRatio;
  view.height = view.clientHeight * devicePixelRatio;
  pen.scale(devicePixelRatio, devicePixelRatio);
  view.style.background = scene.placed.every(({ picture }) => picture.whole) ? "white" : "#eceef1";
  for (const placed of scene.placed) drawPicture(pen, placed);
  // In an overview, one box for many repeats would suggest that they gather there.
  const isOverview = scene.placed.some(({ picture }) => !picture.whole && visiblePatches(picture)[0] === picture.patches[0]);
  for (const entry of scene.shown.has("violations") ? scene.entries : []) {
    if (!isOverview || entry.count === 1 || entry === scene.chosen) drawEntry(pen, entry);
  }
  const most = (140 / camera.scale) * run.step * 1000;
  const decade = 10 ** Math.floor(Math.log10(most));
  const nanometres = [5 * decade, 2 * decade].find((length) => length <= most) ?? decade;
  byId("scale-bar").style.width = `${(140 * nanometres) / most}px`;
  byId("scale-length").textContent = nanometres < 1000 ? `${Number(nanometres.toPrecision(1))} nm` : `${nanometres / 1000} µm`;
}

/** @param {Box} box */
function frame([left, bottom, right, top]) {
  const scale = 0.88 * Math.min(view.clientWidth / Math.max(right - left, 1), view.clientHeight / Math.max(top - bottom, 1));
  Object.assign(camera, { x: (left + right) / 2, y: (bottom + top) / 2, scale });
  draw();
}

/** @param {number} factor @param {Point} pixel The one that stays where it is. */
function zoom(factor, pixel = [view.clientWidth / 2, view.clientHeight / 2]) {
  const [x, y] = fromPixel(pixel);
  camera.scale = Math.min(Math.max(camera.scale * factor, 1e-8), 100);
  const [driftedX, driftedY] = fromPixel(pixel);
  camera.x += x - driftedX;
  camera.y += y - driftedY;
  draw();
}

/** @param {number} right In pixels, as is the next. @param {number} down */
function pan(right, down) {
  camera.x -= right / camera.scale;
  camera.y += down / camera.scale;
  draw();
}

function listenToView() {
  /** @type {Point} */
  let last = [0, 0];
  let travelled = 0;
  view.onpointerdown = (event) => {
    view.setPointerCapture(event.pointerId);
    [last, travelled] = [[event.offsetX, event.offsetY], 0];
  };
  view.onpointermove = ({ offsetX, offsetY, pointerId }) => {
    if (view.hasPointerCapture(pointerId)) {
      travelled += Math.hypot(offsetX - last[0], offsetY - last[1]);
      pan(offsetX - last[0], offsetY - last[1]);
    }
    last = [offsetX, offsetY];
    byId("position").textContent = `${fromPixel(last).map((at) => micrometres(at).toFixed(3)).join(", ")} µm`;
  };
  view.onclick = ({ offsetX, offsetY }) => {
    const near = grown(dot(fromPixel([offsetX, offsetY])), 6 / camera.scale);
    if (travelled < 4) choose(scene.entries.find((entry) => touch(entry.at, near)) ?? null);
  };
  view.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(2 ** (-event.deltaY / (event.deltaMode ? 10 : 300)), [event.offsetX, event.offsetY]);
  }, { passive: false });
  /** @type {Record<string, () => void>} */
  const keys = {
    "+": () => zoom(2), "-": () => zoom(0.5), f: () => frame(scene.bounds),
    ArrowLeft: () => pan(60, 0), ArrowRight: () => pan(-60, 0), ArrowUp: () => pan(0, 60), ArrowDown: () => pan(0, -60),
  };
  view.onkeydown = (event) => keys[event.key]?.();
  byId("zoom-in").onclick = keys["+"];
  byId("zoom-out").onclick = keys["-"];
  byId("fit").onclick = keys.f;
  new ResizeObserver(draw).observe(view);
}

// What is being looked at

/** @param {Placed[]} placed @param {string} rule @param {Entry[]} entries @param {number} total */
function show(placed, rule, entries, total) {
  const bounds = placed.map((each) => movedBox(each, each.picture.bounds)).reduce(hull);
  Object.assign(scene, { placed, rule, entries, bounds });
  listLayers();
  const items = entries.map((entry) => {
    const [left, bottom, right, top] = entry.at;
    const place = entry.inside ?? `${micrometres((left + right) / 2)}, ${micrometres((bottom + top) / 2)}`;
    const where = make("span", "quiet", entry.count > 1 ? `${entry.count} × ${place}` : place);
    const item = make("li", "", make("b", entry.severity, `${entry.severity}[${entry.code}]`, where), entry.message);
    onActivate(item, () => goTo(entry));
    return item;
  });
  const rest = total - entries.reduce((sum, entry) => sum + entry.count, 0);
  if (rest > 0) items.push(make("li", "quiet", `… and ${rest} more, which --format json lists`));
  byId("entries").replaceChildren(...items);
  byId("list-heading").textContent = `${total || "No"} violation${total === 1 ? "" : "s"} of ${rule}`;
  choose(null);
}

/** A switch for each plane. Those of the rule are on at first. */
function listLayers() {
  /** @type {Map<string, Plane>} */
  const planes = new Map();
  for (const { picture } of scene.placed) {
    picture.planes.forEach((plane, index) => {
      if (hasSwitch(plane) && picture.patches.some((patch) => patch.paths[index])) planes.set(plane.name, plane);
    });
  }
  planes.set("violations", { name: "violations", rules: [scene.rule], paint: markPaint("error") });
  if (scene.entries.some((entry) => entry.cycle.length > 0)) {
    planes.set("all odd cycles", { name: "all odd cycles", rules: [], paint: { ...markPaint("error"), fill: null, dashed: true } });
  }
  scene.shown.clear();
  const switches = [...planes].map(([name, plane]) => {
    const key = `${scene.rule} ${name}`;
    const box = Object.assign(make("input", ""), { type: "checkbox", checked: scene.settings.get(key) ?? plane.rules.includes(scene.rule) });
    if (box.checked) scene.shown.add(name);
    box.onchange = () => {
      scene.settings.set(key, box.checked);
      scene.shown[box.checked ? "add" : "delete"](name);
      draw();
    };
    const swatch = Object.assign(make("canvas", ""), { width: 20, height: 14 });
    paintPath(penOf(swatch), new Path2D(plane.paint.fill ? "M1.5 1.5h17v11h-17z" : "M1 7h18"), plane.paint);
    return make("label", "", box, swatch, name);
  });
  byId("layers").replaceChildren(...switches);
}

/** @param {?Entry} entry */
function choose(entry) {
  scene.chosen = entry;
  const item = entry ? byId("entries").children[scene.entries.indexOf(entry)] : undefined;
  highlight(byId("entries"), item);
  byId("detail").replaceChildren();
  if (entry) {
    const [before, marked, after] = entry.deck.text;
    byId("detail").append(
      make("p", "quiet", entry.deck.where),
      make("pre", "", before.trimStart(), make("mark", "", marked), after),
      make("p", "", entry.deck.demand),
      make("dl", "", ...entry.details.flatMap(([key, line]) => [make("dt", "", key), make("dd", "", line)])),
    );
  }
  item?.scrollIntoView({ block: "nearest" });
  draw();
}

/** @param {Entry} entry */
function goTo(entry) {
  choose(entry);
  const { whole, patches, entries } = scene.placed[0].picture;
  const place = grown(entry.cycle.map(dot).reduce(hull, entry.at), 0.2 / run.step);
  frame(whole || scene.placed.length > 1 ? place : patches[1 + entries.indexOf(entry)].window);
}

/** @param {Row} row @param {boolean} before */
function showRow({ cell, rule: { name } }, before = false) {
  const picture = (before && cell.before) || cell.now;
  const rule = picture.rules.find((each) => each.name === name);
  const total = rule?.counts.reduce((sum, count) => sum + count) ?? 0;
  const size = cell.sizes && `${cell.sizes[before ? 0 : 1].join(" × ")} µm`;
  byId("heading").textContent = `${cell.name} · ${name}`;
  byId("summary").textContent = [rule?.graph?.summary, size, !picture.whole && "drawn only around the violations listed"].filter(Boolean).join("; ");
  byId("states").hidden = !cell.before;
  press(["before", "after"], before ? "before" : "after");
  show([{ picture, flip: [1, 1], shift: [0, 0] }], name, picture.entries.filter((entry) => entry.rule === name), total);
}

// The table of cells and rules

function buildTable() {
  /** @type {Row[]} */
  const rows = cells.flatMap((cell) => cell.now.rules.map((rule) => {
    const codes = new Set(cell.now.entries.filter((entry) => entry.rule === rule.name).map((entry) => entry.code));
    return { cell, rule, words: [cell.name, rule.name, ...codes].join(" ").toLowerCase() };
  }));
  /** @type {{name: string, style: string, of: (row: Row) => string | number}[]} */
  const all = [
    { name: "cell", style: "", of: (row) => row.cell.name },
    { name: "rule", style: "", of: (row) => row.rule.name },
    { name: "before", style: "number", of: (row) => row.cell.before?.rules.find((rule) => rule.name === row.rule.name)?.counts[0] ?? 0 },
    { name: "errors", style: "number error", of: (row) => row.rule.counts[0] },
    { name: "warnings", style: "number warning", of: (row) => row.rule.counts[1] },
    { name: "notes", style: "number note", of: (row) => row.rule.counts[2] },
    { name: "cost", style: "number", of: (row) => row.rule.graph?.cost ?? 0 },
  ];
  const [, , before, errors] = all;
  const columns = all.filter((column) => column === errors || rows.some(column.of));
  const order = { column: [errors, before].find((column) => rows.some(column.of)) ?? errors, descending: true };
  const { compare } = new Intl.Collator("en", { numeric: true });
  /** @type {Row | undefined} */
  let current;
  /** @param {Row} row */
  const open = (row) => {
    current = row;
    showRow(row);
    frame(scene.bounds);
  };
  const list = () => {
    const words = input("filter").value.toLowerCase().split(/\s+/);
    const kept = rows.filter((row) => words.every((word) => row.words.includes(word)) && (row.rule.counts[0] > 0 || !input("failing").checked));
    kept.sort((a, b) => {
      const [x, y] = (order.descending ? [b, a] : [a, b]).map(order.column.of);
      return typeof x === "number" ? x - Number(y) : compare(x, String(y));
    });
    if (!current && kept.length > 0) open(kept[0]);
    byId("rows").replaceChildren(...kept.slice(0, MOST_ROWS).map((row) => {
      const line = make("tr", row === current ? "chosen" : "", ...columns.map(({ style, of }) => make("td", style, String(of(row) || ""))));
      onActivate(line, () => {
        highlight(byId("rows"), line);
        open(row);
      });
      return line;
    }));
    byId("row-count").textContent = `${kept.length} of ${rows.length} rows${kept.length > MOST_ROWS ? `; the first ${MOST_ROWS} are shown` : ""}`;
    columns.forEach((column, index) => {
      headings[index].setAttribute("aria-sort", column !== order.column ? "none" : order.descending ? "descending" : "ascending");
    });
  };
  const headings = columns.map((column) => {
    const heading = make("th", column.style && "number", column.name);
    onActivate(heading, () => {
      Object.assign(order, { column, descending: column === order.column ? !order.descending : column.style !== "" });
      list();
    });
    return heading;
  });
  byId("columns").append(...headings);
  input("filter").oninput = input("failing").onchange = list;
  byId("before").onclick = () => current && showRow(current, true);
  byId("after").onclick = () => current && showRow(current, false);
  list();
}

// The library's matrix

/** @param {Library} library @param {Pair} pair */
function showPair({ outlines, causes, shades }, [[first, second], failing, side, mirrored, cause, at]) {
  /** @param {number} index @param {Point} flip @param {Point} corner Where the lower left of its outline goes. @returns {Placed} */
  const put = (index, flip, corner) => {
    const picture = cells[index].now;
    const [left, bottom] = movedBox({ picture, flip, shift: [0, 0] }, outlines[index]);
    return { picture, flip, shift: [corner[0] - left, corner[1] - bottom] };
  };
  const [one, other] = [outlines[first], outlines[second]];
  /** @type {Record<typeof side, Point>} */
  const corners = { right: [one[2] - one[0], 0], above: [0, one[3] - one[1]], below: [0, other[1] - other[3]] };
  const placed = [put(first, [mirrored[0] ? -1 : 1, 1], [0, 0]), put(second, [mirrored[1] ? -1 : 1, side === "right" ? 1 : -1], corners[side])];
  const names = [first, second].map((index, which) => cells[index].name + (mirrored[which] ? " (mirrored)" : ""));
  byId("heading").textContent = `${names[0]} with ${names[1]} ${side === "right" ? "on its right" : `flipped ${side} it`}`;
  byId("summary").textContent = `fails in ${failing} of ${shades.length - 1} arrangements; each cell has the colours that it has alone`;
  /** @type {Entry} */
  const entry = { ...causes[cause], severity: "error", at, cycle: [], count: 1, inside: null, details: [] };
  show(placed, entry.rule, [entry], 1);
  choose(entry);
  frame(scene.bounds);
}

/** @param {Library} library */
function buildMatrix(library) {
  const count = library.outlines.length;
  const matrix = Object.assign(/** @type {HTMLCanvasElement} */ (byId("matrix")), { width: count, height: count });
  const pairs = new Map(library.pairs.map((pair) => [pair[0].join(), pair]));
  const pen = penOf(matrix);
  pen.fillStyle = library.shades[0];
  pen.fillRect(0, 0, count, count);
  for (const [[row, column], failing] of library.pairs) {
    pen.fillStyle = library.shades[failing];
    pen.fillRect(column, row, 1, 1);
  }
  byId("shades").append(...library.shades.map((shade, failing) => {
    const swatch = make("span", "", String(failing));
    swatch.style.borderColor = shade;
    return swatch;
  }));
  /** @param {MouseEvent} event */
  const pointedAt = (event) => [event.offsetY, event.offsetX].map((at) => Math.min(Math.max(Math.floor((at / matrix.clientWidth) * count), 0), count - 1));
  matrix.onmousemove = (event) => {
    const [row, column] = pointedAt(event);
    byId("pointed").textContent = `${cells[row].name}, ${cells[column].name}: ${pairs.get(`${row},${column}`)?.[1] ?? 0} failing`;
  };
  matrix.onclick = (event) => {
    const pair = pairs.get(pointedAt(event).join());
    if (pair) showPair(library, pair);
  };
  /** @param {?boolean} met */
  const answer = (met) => make("td", met === false ? "error" : "", met === null ? "–" : met ? "yes" : "no");
  library.cells.forEach((cell, index) => {
    const answers = [cell.room_for_shifters, cell.colourable_alone, cell.safe_beside_others, cell.placeable].map(answer);
    const line = make("tr", "", make("td", "", cells[index].name), ...answers, make("td", "number", String(cell.bad_neighbours)));
    onActivate(line, () => {
      highlight(byId("criteria"), line);
      const pair = library.pairs.find(([[first]]) => first === index);
      if (pair) return showPair(library, pair);
      showRow({ cell: cells[index], rule: cells[index].now.rules[0], words: "" });
      frame(scene.bounds);
    });
    byId("criteria").append(line);
  });
  byId("tabs").hidden = false;
  for (const tab of ["cells", "abutments"]) {
    byId(`tab-${tab}`).onclick = () => {
      press(["tab-cells", "tab-abutments"], `tab-${tab}`);
      for (const section of ["cells", "abutments"]) byId(section).hidden = section !== tab;
    };
  }
}

byId("title").textContent = document.title;
byId("verdict").textContent = run.verdict;
byId("verdict").classList.toggle("failed", run.verdict.startsWith("failed"));
for (const warning of run.warnings) byId("warnings").append(make("li", "", `warning: ${warning}`));
if (run.skipped.length > 0) byId("warnings").append(make("li", "", `not run: ${run.skipped.join(", ")}`));
listenToView();
if (run.library) buildMatrix(run.library);
buildTable();
