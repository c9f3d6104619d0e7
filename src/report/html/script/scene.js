// What there is to see of a subject.

/**
 * @typedef {Move & {picture: Picture}} Placed
 * @typedef {{placed: Placed[], marks: Marks, rule: string, bounds: Box, heading: string, summary: string}} Scene
 */

/** @type {Marks} */
const NO_MARKS = { entries: [], patches: [], density: null };

/** The one in the view. `chosen` is an index into its entries. @type {Scene & {chosen: ?number}} */
const scene = { placed: [], marks: NO_MARKS, rule: "", bounds: [0, 0, 1, 1], heading: "", summary: "", chosen: null };

/** @param {Subject} subject @param {boolean} before @returns {Promise<Scene>} */
async function sceneOf(subject, before) {
  if (subject.pair && run.library) return pairScene(run.library, subject.pair);
  const [{ name, repair }, rule] = [subject.cell, ruleOf(subject, before)];
  /** @type {[Marks, Picture, Picture]} */
  const [marks, picture, other] = await Promise.all([
    rule?.block ? unpack(rule.block) : NO_MARKS,
    unpack(stateOf(subject.cell, before).block),
    unpack(stateOf(subject.cell, !before).block),
  ]);
  const changes = repair?.moved.map(({ layer, shapes }) => `${grouped(shapes)} of ${layer}`).join(", ");
  const summary = [
    rule?.graph?.summary,
    repair && `${repair.sizes[before ? 0 : 1].join(" × ")} µm`,
    changes && `shapes changed: ${changes}`,
    !picture.whole && "drawn only around the violations listed",
  ];
  return {
    placed: [{ picture, flip: [1, 1], shift: [0, 0] }],
    marks,
    rule: subject.rule,
    bounds: hull(picture.bounds, other.bounds),
    heading: `${name} · ${subject.rule}`,
    summary: summary.filter(Boolean).join("; "),
  };
}

/** @param {Library} library @param {Pair} pair @returns {Promise<Scene>} */
async function pairScene({ outlines, causes, shades }, [[first, second], [, failing], side, mirrored, cause, at, joint]) {
  /** @param {number} index @param {Point} flip @param {Point} corner Where the lower left of its outline goes. @returns {Promise<Placed>} */
  const put = async (index, flip, corner) => {
    const [left, bottom] = movedBox({ flip, shift: [0, 0] }, outlines[index]);
    return { picture: await unpack(cells[index].now.block), flip, shift: [corner[0] - left, corner[1] - bottom] };
  };
  const [one, other] = [sizeOf(outlines[first]), sizeOf(outlines[second])];
  /** @type {Record<typeof side, Point>} */
  const corners = { right: [one[0], 0], above: [0, one[1]], below: [0, -other[1]] };
  const placed = await Promise.all([
    put(first, [mirrored[0] ? -1 : 1, 1], [0, 0]),
    put(second, [mirrored[1] ? -1 : 1, side === "right" ? 1 : -1], corners[side]),
  ]);
  const names = [first, second].map((index, which) => cells[index].name + (mirrored[which] ? " (mirrored)" : ""));
  /** @type {Entry} */
  const entry = { ...causes[cause], severity: "error", at: joint ?? at, cycle: [], count: 1, inside: null, details: [] };
  if (joint) entry.details.push(["gap", `(${centre(at).map(micrometres).join(", ")}) um is a gap of the odd cycle, and the place that reports and waivers give`]);
  return {
    placed,
    marks: { ...NO_MARKS, entries: [entry] },
    rule: causes[cause].rule,
    bounds: placed.map((each) => movedBox(each, each.picture.bounds)).reduce(hull),
    heading: `${names[0]} with ${names[1]} ${side === "right" ? "on its right" : `flipped ${side} it`}`,
    summary: `fails in ${failing} of ${shades.length - 1} arrangements${failing > 1 ? ", and this is the first" : ""}; each cell has the colours that it has alone`,
  };
}

/** What to look at to judge a violation. @param {number} index */
function surroundings(index) {
  const { at, cycle } = scene.marks.entries[index];
  return scene.marks.patches[index]?.window ?? grown(cycle.map(dot).reduce(hull, at), 0.2 / run.step);
}
