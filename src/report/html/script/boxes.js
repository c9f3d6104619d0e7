// Points and boxes.

/**
 * @typedef {[number, number, number, number]} Box Left, bottom, right, top.
 * @typedef {[number, number]} Point
 * @typedef {{flip: Point, shift: Point}} Move A point is multiplied by `flip`, then shifted.
 */

/** @param {Box} a @param {Box} b @returns {Box} */
const hull = (a, b) => [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[2], b[2]), Math.max(a[3], b[3])];
/** @param {Box} a @param {Box} b */
const touch = (a, b) => a[0] <= b[2] && b[0] <= a[2] && a[1] <= b[3] && b[1] <= a[3];
/** @param {Box} box @param {number} by @returns {Box} */
const grown = ([left, bottom, right, top], by) => [left - by, bottom - by, right + by, top + by];
/** @param {Point} point @returns {Box} */
const dot = ([x, y]) => [x, y, x, y];
/** @param {Box} box @returns {Point} */
const centre = ([left, bottom, right, top]) => [(left + right) / 2, (bottom + top) / 2];
/** @param {Box} box @returns {Point} */
const sizeOf = ([left, bottom, right, top]) => [right - left, top - bottom];
/** Zero inside the box. @param {Point} point @param {Box} box */
const distance = ([x, y], [left, bottom, right, top]) => Math.hypot(Math.max(left - x, x - right, 0), Math.max(bottom - y, y - top, 0));
/** @param {Move} move @param {Point} point @returns {Point} */
const moved = ({ flip, shift }, [x, y]) => [x * flip[0] + shift[0], y * flip[1] + shift[1]];
/** @param {Move} move @param {Box} box */
const movedBox = (move, box) => hull(dot(moved(move, [box[0], box[1]])), dot(moved(move, [box[2], box[3]])));
