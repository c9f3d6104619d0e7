// What psmdrc put in the page. Coordinates are database units, with y upwards, unless they are called pixels.

/**
 * Read as the page opens:
 * @typedef {"error" | "warning" | "note"} Severity
 * @typedef {{name: string, counts: [number, number, number], codes: string[], graph: ?{cost: number, summary: string},
 *   listed: number, different: number, block: ?string}} Rule Its block holds Marks.
 * @typedef {{block: string, rules: Rule[]}} State Its block holds a Picture.
 * @typedef {{name: string, now: State, before: ?State,
 *   repair: ?{sizes: [Point, Point], moved: {layer: string, shapes: number}[]}}} Cell
 * @typedef {{where: string, text: [string, string, string], demand: string}} DeckLine
 * @typedef {{code: string, message: string, deck: DeckLine}} Cause
 * @typedef {[Point, Point, "right" | "above" | "below", Point, number, Box, ?Box]} Pair The cells; how many
 *   arrangements fail, in all and by this rule; and of the first of those the side, the mirrorings, the cause,
 *   the place, and where a rail changes colour.
 * @typedef {{name: string, room_for_shifters: ?boolean, colourable_alone: ?boolean,
 *   safe_beside_others: ?boolean, placeable: ?boolean, bad_neighbours: number}} Criteria
 * @typedef {{pairs: Pair[], causes: (Cause & {rule: string})[], cells: Criteria[], outlines: Box[], shades: string[]}} Library
 * @typedef {{verdict: string, warnings: string[], skipped: string[], step: number,
 *   colours: Record<Severity, string>, library: ?Library}} Run
 *
 * In blocks:
 * @typedef {{fill: ?string, opacity: number, hatched: boolean, stroke: string, width: number, dashed: boolean}} Paint
 * @typedef {{name: string, rules: string[], drawn?: boolean, change_of?: ?string, paint: Paint}} Plane
 * @typedef {{window: Box, paths: string[]}} Patch
 * @typedef {{bounds: Box, whole: boolean, planes: Plane[], overview: Patch, labels: [number, number, number, string][]}} Picture
 * @typedef {Cause & {severity: Severity, at: Box, cycle: Point[], count: number, inside: ?string,
 *   details: [string, string][]}} Entry
 * @typedef {{window: Box, block: string, nth: number, paths?: string[]}} PackedPatch Its block holds lists of paths.
 * @typedef {{title: string, bands: {name: string, paint: Paint, path: string}[]}} Density
 * @typedef {{entries: Entry[], patches: PackedPatch[], density: ?Density}} Marks
 *
 * A cell and a rule, or two cells and a rule that they break together:
 * @typedef {{cell: Cell, rule: string, now?: Rule, pair?: Pair}} Subject
 */

/** @type {{run: Run, cells: Cell[]}} */
const { run, cells } = JSON.parse(byId("data").textContent ?? "");

/** @type {Subject[]} */
const cellSubjects = cells.flatMap((cell) => cell.now.rules.map((now) => ({ cell, rule: now.name, now })));
/** @type {(Subject & {pair: Pair})[]} */
const pairSubjects = (run.library?.pairs ?? []).map((pair) => ({ cell: cells[pair[0][0]], rule: run.library?.causes[pair[4]].rule ?? "", pair }));

/** @param {Cell} cell @param {boolean} before */
const stateOf = (cell, before) => (before && cell.before) || cell.now;
/** @param {Subject} subject @param {boolean} before */
const ruleOf = ({ cell, rule, now }, before) => (before && cell.before ? cell.before.rules.find(({ name }) => name === rule) : now);
/** @param {Rule | undefined} rule */
const isSampled = (rule) => rule !== undefined && rule.listed < sum(rule.counts);
/** @param {number} units */
const micrometres = (units) => Number((units * run.step).toFixed(4));

/** @type {Map<string, Promise<any>>} */
const unpacked = new Map();

/** @param {string} id @returns {Promise<any>} */
function unpack(id) {
  let data = unpacked.get(id);
  if (!data) {
    const text = atob(byId(id).textContent ?? "");
    const bytes = new Uint8Array(text.length);
    for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
    data = new Response(new Response(bytes).body?.pipeThrough(new DecompressionStream("gzip"))).json();
    unpacked.set(id, data);
  }
  return data;
}

/** @param {PackedPatch} patch */
async function unpackPatch(patch) {
  patch.paths = (await unpack(patch.block))[patch.nth];
}
