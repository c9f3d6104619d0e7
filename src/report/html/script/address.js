// A view as the part of the address after `#`.

/** @typedef {{subject: Subject, before: boolean, violation: ?number}} Place `violation` is an index into the entries. */

/** @param {Subject} subject */
const besideOf = ({ pair }) => (pair ? cells[pair[0][1]].name : null);

/** @param {Place} place @param {Box} box */
function addressOf({ subject, before, violation }, box) {
  const fields = [
    ["cell", subject.cell.name],
    ["beside", besideOf(subject)],
    ["rule", subject.rule],
    ["state", before ? "before" : null],
    ["violation", violation === null ? null : violation + 1],
  ];
  const named = fields.flatMap(([key, value]) => (value === null ? [] : `${key}=${encodeURIComponent(value)}`));
  return `#${named.join("&")}&view=${box.map((side) => Number((side * run.step).toFixed(6))).join(",")}`;
}

/**
 * Any field may be left out. What the page does not have is named in `missing`.
 * @param {string} address @returns {{place: Place, box: ?Box, missing: string}}
 */
function readAddress(address) {
  const fields = new URLSearchParams(address.slice(1));
  const [cell, beside, rule, number] = ["cell", "beside", "rule", "violation"].map((key) => fields.get(key));
  /** @param {Subject} subject */
  const fits = (subject) => (cell ?? subject.cell.name) === subject.cell.name && (rule ?? subject.rule) === subject.rule && beside === besideOf(subject);
  const subject = (beside === null ? cellSubjects : pairSubjects).find(fits);
  if (!subject) {
    const asked = [cell !== null && `cell ${cell}`, beside !== null && `failing beside ${beside}`, rule !== null && `rule ${rule}`];
    return { place: { subject: cellSubjects[0], before: false, violation: null }, box: null, missing: asked.filter(Boolean).join(", ") };
  }
  const before = fields.get("state") === "before" && subject.cell.before !== null;
  const index = Number(number) - 1;
  const isListed = Number.isInteger(index) && index >= 0 && index < (ruleOf(subject, before)?.listed ?? 0);
  const violation = subject.pair ? 0 : isListed ? index : null;
  const box = /** @type {Box} */ ((fields.get("view") ?? "").split(",").map((side) => Number(side) / run.step));
  const isBox = box.length === 4 && box.every(Number.isFinite) && sizeOf(box).every((side) => side > 0);
  return { place: { subject, before, violation }, box: isBox ? box : null, missing: number !== null && violation === null ? `violation ${number}` : "" };
}
