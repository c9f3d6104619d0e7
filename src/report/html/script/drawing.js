// The scene, on the canvas.

const MOST_PATCHES = 60;
/** More boxes than this in sight give way to the squares that count them. */
const CROWD = 500;
/** The width in pixels from which a patch is drawn. */
const LEGIBLE = 60;

const stripes = (() => {
  const tile = Object.assign(make("canvas", ""), { width: 8, height: 8 });
  const pen = penOf(tile);
  pen.strokeStyle = "#00000038";
  pen.stroke(new Path2D("M-1 9L9 -1M-1 1L1 -1M7 9L9 7"));
  return /** @type {CanvasPattern} */ (pen.createPattern(tile, "repeat"));
})();

/** @type {WeakMap<object, Path2D[]>} */
const parsedPaths = new WeakMap();

/** @param {Severity} severity @returns {Paint} */
const markPaint = (severity) => ({ fill: run.colours[severity], opacity: 0.12, hatched: false, stroke: run.colours[severity], width: 1.2, dashed: false });
/** @param {{window: Box}} patch */
const isLegible = ({ window }) => sizeOf(window)[0] * camera.scale > LEGIBLE;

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

/**
 * @param {CanvasRenderingContext2D} pen @param {Move} move @param {Patch} patch
 * @param {(?Paint)[]} paints By path. @param {object} owner What the parsed paths are kept with.
 */
function paintPatch(pen, move, { window, paths }, paints, owner = paths) {
  const [x, y] = toPixel(moved(move, [window[0], window[3]]));
  const toScreen = new DOMMatrix([camera.scale * move.flip[0], 0, 0, camera.scale * move.flip[1], x, y]);
  const parsed = parsedPaths.get(owner) ?? paths.map((path) => new Path2D(path));
  parsedPaths.set(owner, parsed);
  paints.forEach((paint, index) => {
    if (!paint) return;
    const path = new Path2D();
    path.addPath(parsed[index], toScreen);
    paintPath(pen, path, paint);
  });
}

/** @param {Box} box @param {number} margin In pixels. */
function boxPath(box, margin) {
  const [[left, top], [width, height], path] = [toPixel([box[0], box[3]]), sizeOf(box), new Path2D()];
  path.rect(left - margin, top - margin, width * camera.scale + 2 * margin, height * camera.scale + 2 * margin);
  return path;
}

/** Those nearest the middle of the view, with the chosen violation's last. */
function patchesInSight() {
  const [sight, middle, own] = [inSight(), centre(camera.box), scene.marks.patches[scene.chosen ?? -1]];
  const near = scene.marks.patches.filter((patch) => touch(patch.window, sight) && isLegible(patch));
  /** @param {PackedPatch} patch */
  const away = (patch) => (patch === own ? -1 : distance(middle, patch.window));
  return near.sort((a, b) => away(a) - away(b)).slice(0, MOST_PATCHES).reverse();
}

function entriesInSight() {
  const sight = inSight();
  return scene.marks.entries.filter(({ at }) => touch(at, sight));
}

const isCrowded = () => scene.marks.density !== null && isOn(scene.marks.density.title) && entriesInSight().length > CROWD;

/** @param {CanvasRenderingContext2D} pen @param {Placed} placed @param {number} opacity */
function drawDensity(pen, placed, opacity) {
  const { density } = scene.marks;
  if (!density || !isOn(density.title)) return;
  const paints = density.bands.map(({ paint }) => (opacity < 1 ? { ...paint, opacity, stroke: "transparent" } : paint));
  paintPatch(pen, placed, { window: placed.picture.overview.window, paths: density.bands.map(({ path }) => path) }, paints, density);
}

/** @param {CanvasRenderingContext2D} pen @param {Placed} placed @param {PackedPatch[]} patches */
function drawPicture(pen, placed, patches) {
  const { whole, planes, overview, labels, bounds } = placed.picture;
  const isMap = !whole || isCrowded();
  const paints = planes.map((plane) => (isShown(plane) ? plane.paint : null));
  const isFromAfar = Math.max(...sizeOf(bounds)) * camera.scale < 4 * Math.max(...camera.size);
  if (isMap) {
    const frame = { fill: "white", opacity: isFromAfar ? 1 : 0, hatched: false, stroke: "#9aa3af", width: 1, dashed: false };
    paintPath(pen, boxPath(movedBox(placed, overview.window), 0), frame);
    drawDensity(pen, placed, isFromAfar ? 1 : 0.3);
  }
  if (whole ? !isMap : isFromAfar && patches.length === 0) paintPatch(pen, placed, overview, paints);
  if (!isMap && isFromAfar && isSampled(ruleOf(here.subject, here.before))) drawDensity(pen, placed, 0.7);
  for (const { window, paths } of patches) {
    if (!paths) continue;
    pen.fillStyle = "white";
    pen.fill(boxPath(window, 0));
    paintPatch(pen, placed, { window, paths }, paints);
  }
  Object.assign(pen, { font: "12px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
  Object.assign(pen, { fillStyle: "#17202b", strokeStyle: "#ffffffd0", lineWidth: 3 });
  pen.setLineDash([]);
  // Names would bury what they name once a hundred nanometres take under ten pixels.
  for (const [plane, x, y, text] of !isMap && camera.scale / run.step > 100 ? labels : []) {
    if (!paints[plane]) continue;
    pen.strokeText(text, ...toPixel(moved(placed, [x, y])));
    pen.fillText(text, ...toPixel(moved(placed, [x, y])));
  }
}

/** @param {CanvasRenderingContext2D} pen @param {Entry} entry @param {boolean} isChosen */
function drawEntry(pen, entry, isChosen) {
  const paint = markPaint(entry.severity);
  const halo = { ...paint, fill: null, stroke: "#ffffffc0", width: 5 };
  if (entry.cycle.length > 0 && (isChosen || isOn("all odd cycles"))) {
    const cycle = new Path2D(`M${entry.cycle.map(toPixel).join("L")}z`);
    if (isChosen) paintPath(pen, cycle, halo);
    paintPath(pen, cycle, { ...paint, fill: null, width: isChosen ? 2 : 1, dashed: true });
  }
  if (isChosen) paintPath(pen, boxPath(entry.at, 2), halo);
  paintPath(pen, boxPath(entry.at, 2), isChosen ? { ...paint, opacity: 0.25, width: 2.5 } : paint);
}

/** @param {CanvasRenderingContext2D} pen */
function drawEntries(pen) {
  const chosen = scene.marks.entries[scene.chosen ?? -1];
  for (const entry of isCrowded() ? [] : entriesInSight()) {
    if (entry !== chosen) drawEntry(pen, entry, false);
  }
  if (chosen) drawEntry(pen, chosen, true);
}

function showScale() {
  const most = (140 / camera.scale) * run.step * 1000;
  const decade = 10 ** Math.floor(Math.log10(most));
  const nanometres = [5 * decade, 2 * decade].find((length) => length <= most) ?? decade;
  byId("scale-bar").style.width = `${(140 * nanometres) / most}px`;
  byId("scale-length").textContent = nanometres < 1000 ? `${Number(nanometres.toPrecision(1))} nm` : `${nanometres / 1000} µm`;
}

/** The view is busy until all that is in sight has been unpacked and drawn. */
function draw() {
  aim(camera.box);
  const [pen, patches] = [penOf(view), patchesInSight()];
  [view.width, view.height] = camera.size.map((pixels) => pixels * devicePixelRatio);
  pen.scale(devicePixelRatio, devicePixelRatio);
  view.style.background = scene.placed.every(({ picture }) => picture.whole) ? "white" : "#eceef1";
  for (const placed of scene.placed) drawPicture(pen, placed, patches);
  if (isOn("violations")) drawEntries(pen);
  showScale();
  showPosition();
  const packed = patches.filter(({ paths }) => !paths);
  if (packed.length > 0) Promise.all(packed.map(unpackPatch)).then(draw);
  view.setAttribute("aria-busy", String(packed.length > 0 || !isShowing()));
}
