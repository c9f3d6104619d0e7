// The pointer and the keys, on the drawing.

/** How far from a violation a click may be, in pixels. */
const REACH = 12;

/** Where the pointer is in the window, while it is over the view. @type {?Point} */
let pointer = null;

/** @param {Point} inWindow */
function underPointer([x, y]) {
  const { left, top } = view.getBoundingClientRect();
  return fromPixel([x - left, y - top]);
}

function showPosition() {
  byId("position").textContent = pointer ? `${underPointer(pointer).map((at) => (at * run.step).toFixed(3)).join(", ")} µm` : "";
}

/** The index of the violation nearest to the point. @param {Point} point */
function nearestEntry(point) {
  const scores = scene.marks.entries.map(({ at }) => {
    // A wide box gives way to a small one in it, and of two that hold the point the nearer middle wins.
    const handicap = Math.min(Math.min(...sizeOf(at)) / 40, REACH / 2 / camera.scale);
    return distance(point, at) + handicap + distance(point, dot(centre(at))) / 1000;
  });
  return scores.reduce((best, score, index) => (score < scores[best] ? index : best), 0);
}

/** Where no shapes are drawn, a click leads to the nearest place where they are. @param {Point} point */
function pick(point) {
  const [{ entries, patches }, index] = [scene.marks, nearestEntry(point)];
  if (entries.length === 0 || here.subject.pair || !isShowing()) return;
  const isDrawn = patches[index] ? isLegible(patches[index]) && distance(point, patches[index].window) === 0 : !isCrowded();
  const isNear = distance(point, entries[index].at) * camera.scale <= REACH;
  go({ ...here, violation: isNear || !isDrawn ? index : null }, isDrawn ? camera.box : null);
}

function listenToPointer() {
  let travelled = 0;
  view.onpointerdown = ({ clientX, clientY, pointerId }) => {
    view.setPointerCapture(pointerId);
    [pointer, travelled] = [[clientX, clientY], 0];
  };
  view.onpointermove = ({ clientX, clientY, pointerId }) => {
    const [right, down] = pointer ? [clientX - pointer[0], clientY - pointer[1]] : [0, 0];
    pointer = [clientX, clientY];
    if (!view.hasPointerCapture(pointerId)) return showPosition();
    travelled += Math.hypot(right, down);
    look(panned(right, down));
  };
  view.onpointerleave = () => {
    pointer = null;
    showPosition();
  };
  view.onclick = ({ clientX, clientY }) => {
    if (travelled < 4) pick(underPointer([clientX, clientY]));
  };
  view.addEventListener("wheel", (event) => {
    event.preventDefault();
    pointer = [event.clientX, event.clientY];
    look(zoomed(2 ** (-event.deltaY / (event.deltaMode ? 10 : 300)), underPointer(pointer)));
  }, { passive: false });
  addEventListener("scroll", showPosition);
  const isResized = () => view.clientWidth !== camera.size[0] || view.clientHeight !== camera.size[1];
  new ResizeObserver(() => showing && isResized() && draw()).observe(view);
}

function listenToKeys() {
  /** @type {Record<string, () => void>} */
  const anywhere = {
    "+": () => look(zoomed(2)), "-": () => look(zoomed(0.5)), f: () => look(withMargin(scene.bounds)),
    n: () => step(1), p: () => step(-1), b: () => here.subject.cell.before && byId(here.before ? "after" : "before").click(),
  };
  /** @type {Record<string, Point>} */
  const arrows = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };
  document.onkeydown = (event) => {
    const { key, target } = event;
    if (event.ctrlKey || event.metaKey || event.altKey || (target instanceof HTMLInputElement && target.type === "search")) return;
    if (target === view && key in arrows) {
      event.preventDefault();
      look(panned(...arrows[key]));
    }
    anywhere[key]?.();
  };
  byId("zoom-in").onclick = anywhere["+"];
  byId("zoom-out").onclick = anywhere["-"];
  byId("fit").onclick = anywhere.f;
}
