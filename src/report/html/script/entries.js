// The list of violations, and the details of the chosen one.

/** How many items the list grows by. */
const PAGE = 100;

/** The entries that the list has items for. */
const listed = { from: 0, to: 0, of: NO_MARKS, length: 0 };

/** @param {Entry} entry @param {number} index */
function itemOf({ severity, code, message, at, inside, count }, index) {
  const place = inside ?? centre(at).map(micrometres).join(", ");
  const item = make("li", "", make("b", severity, `${severity}[${code}]`, make("span", "quiet", count > 1 ? `${grouped(count)} × ${place}` : place)), message);
  onActivate(item, () => go({ ...here, violation: index }));
  return item;
}

/** @param {number} from @param {number} to */
function fillList(from, to) {
  Object.assign(listed, { from: Math.max(from, 0), to: Math.min(to, listed.length) });
  byId("entries").replaceChildren(...scene.marks.entries.slice(listed.from, listed.to).map((entry, nth) => itemOf(entry, listed.from + nth)));
  Object.assign(byId("earlier"), { hidden: listed.from === 0, textContent: `${grouped(listed.from)} earlier…` });
  Object.assign(byId("later"), { hidden: listed.to === listed.length, textContent: `${grouped(listed.length - listed.to)} more…` });
  byId("entries").children[(scene.chosen ?? -1) - listed.from]?.classList.add("chosen");
}

/** @param {Entry | undefined} entry */
function showDetail(entry) {
  byId("detail").replaceChildren();
  if (!entry) return;
  const [before, marked, after] = entry.deck.text;
  byId("detail").append(
    make("p", "quiet", entry.deck.where),
    make("pre", "", before.trimStart(), make("mark", "", marked), after),
    make("p", "", entry.deck.demand),
    make("dl", "", ...entry.details.flatMap(([key, line]) => [make("dt", "", key), make("dd", "", line)])),
  );
}

function listEntries() {
  const [{ marks, chosen }, length] = [scene, stepsIn(here.subject, here.before)];
  const total = here.subject.pair ? 1 : sum(ruleOf(here.subject, here.before)?.counts ?? []);
  byId("list-heading").textContent = `${total ? counted(total, "violation") : "No violations"} of ${scene.rule}`;
  byId("sampled").textContent = [
    marks.entries.length < total && `An even sample of ${grouped(marks.entries.length)} is on this page; --markers and --format json hold them all.`,
    length < marks.entries.length && `The list skips ${counted(marks.entries.length - length, "repeat")}.`,
  ].filter(Boolean).join(" ");
  const isListed = chosen === null || (listed.from <= chosen && chosen < listed.to);
  if (listed.of !== marks || listed.length !== length || !isListed) {
    const from = (chosen ?? 0) - ((chosen ?? 0) % PAGE);
    Object.assign(listed, { of: marks, length });
    fillList(from, from + PAGE);
    byId("list").scrollTop = 0;
  }
  highlight(byId("entries"), byId("entries").children[(chosen ?? -1) - listed.from]);
  showDetail(marks.entries[chosen ?? -1]);
}

function listenToList() {
  byId("earlier").onclick = () => fillList(listed.from - PAGE, listed.to);
  byId("later").onclick = () => fillList(listed.from, listed.to + PAGE);
}
