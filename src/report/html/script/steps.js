// Stepping through one rule's violations: cell by cell in the table's order, and then its failing pairs.

/** How many violations of the subject the list and the steps visit. @param {Subject} subject @param {boolean} before */
const stepsIn = (subject, before) => (subject.pair ? 1 : ruleOf(subject, before)?.[input("once").checked ? "different" : "listed"] ?? 0);

/** @param {string} rule */
const subjectsOf = (rule) => [...cellSubjects, ...pairSubjects].filter((subject) => subject.rule === rule);

/** The rule's subjects, the steps in each, and how many come before the current subject. */
function itinerary() {
  const subjects = subjectsOf(here.subject.rule);
  const steps = subjects.map((subject) => stepsIn(subject, here.before));
  return { subjects, steps, passed: sum(steps.slice(0, subjects.indexOf(here.subject))), total: sum(steps) };
}

/** After the last comes the first. @param {1 | -1} by */
function step(by) {
  const { subjects, steps, passed, total } = itinerary();
  if (total === 0) return;
  const from = passed + (here.violation ?? (by > 0 ? -1 : 0));
  let [violation, index] = [(from + by + total) % total, 0];
  while (violation >= steps[index]) violation -= steps[index++];
  go({ subject: subjects[index], before: here.before, violation });
}

function showSteps() {
  const { subjects, passed, total } = itinerary();
  const rules = subjects.flatMap((subject) => (subject.pair ? [] : ruleOf(subject, here.before) ?? []));
  const among = `${grouped(total)} ${rules.some(isSampled) ? "sampled " : ""}in ${here.subject.rule}`;
  byId("step").textContent = here.violation === null ? among : `${grouped(passed + here.violation + 1)} of ${among}`;
  for (const id of ["previous", "next"]) input(id).disabled = total === 0;
  byId("repeats").hidden = rules.every((rule) => rule.listed === rule.different);
}

function listenToSteps() {
  byId("next").onclick = () => step(1);
  byId("previous").onclick = () => step(-1);
  input("once").onchange = () => {
    const isSkipped = (here.violation ?? -1) >= stepsIn(here.subject, here.before);
    go({ ...here, violation: isSkipped ? null : here.violation }, camera.box);
  };
}
