// What part of the plane is in sight.

const view = /** @type {HTMLCanvasElement} */ (byId("view"));
const camera = {
  /** It stays in sight at any size of the window. @type {Box} */ box: [0, 0, 1, 1],
  /** The view's, in pixels. @type {Point} */ size: [1, 1],
  /** Pixels per database unit. */ scale: 1,
};

/** @param {Box} box */
function aim(box) {
  const [width, height] = sizeOf(box);
  camera.box = box;
  camera.size = [view.clientWidth || 1, view.clientHeight || 1];
  camera.scale = Math.min(camera.size[0] / width, camera.size[1] / height);
}

/** @param {Box} box */
const withMargin = (box) => grown(box, Math.max(0.06 * Math.min(...sizeOf(box)), 0.015 * Math.max(...sizeOf(box)), 1));

/** @param {Point} point @returns {Point} */
function toPixel([x, y]) {
  const [middleX, middleY] = centre(camera.box);
  return [camera.size[0] / 2 + (x - middleX) * camera.scale, camera.size[1] / 2 - (y - middleY) * camera.scale];
}

/** @param {Point} pixel @returns {Point} */
function fromPixel([x, y]) {
  const [middleX, middleY] = centre(camera.box);
  return [middleX + (x - camera.size[0] / 2) / camera.scale, middleY - (y - camera.size[1] / 2) / camera.scale];
}

const inSight = () => hull(dot(fromPixel([0, 0])), dot(fromPixel(camera.size)));

/** @param {number} factor @param {Point} point The one that stays where it is. */
function zoomed(factor, [x, y] = centre(camera.box)) {
  const by = camera.scale / Math.min(Math.max(camera.scale * factor, 1e-8), 100);
  return movedBox({ flip: [by, by], shift: [x - x * by, y - y * by] }, camera.box);
}

/** @param {number} right In pixels, as is the next. @param {number} down */
const panned = (right, down) => movedBox({ flip: [1, 1], shift: [-right / camera.scale, down / camera.scale] }, camera.box);
