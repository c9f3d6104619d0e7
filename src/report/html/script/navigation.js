// Going from place to place, in step with the browser's history.

/** Browsers limit how often the address may change. In milliseconds. */
const ADDRESS_DELAY = 150;

/** Where the user asked to be. @type {Place} */
let here = { subject: cellSubjects[0], before: false, violation: null };
/** What the view shows, which lags while blocks are unpacked. @type {?Place} */
let showing = null;
let addressTimer = 0;

const isShowing = () => showing === here;

/** Keeps a pan or zoom in the address, without a step for Back. */
function saveView() {
  clearTimeout(addressTimer);
  addressTimer = 0;
  if (isShowing()) history.replaceState(null, "", addressOf(here, camera.box));
}

/** @param {Box} box */
function look(box) {
  aim(box);
  draw();
  clearTimeout(addressTimer);
  addressTimer = setTimeout(saveView, ADDRESS_DELAY);
}

/**
 * Whether it is shown, and not overtaken by a later one.
 * @param {Place} place @param {?Box} box By default, the violation's surroundings or else everything.
 */
async function show(place, box) {
  const { subject, before, violation } = (here = place);
  if (violation !== null && violation >= stepsIn(subject, before)) input("once").checked = false;
  view.setAttribute("aria-busy", "true");
  const next = await sceneOf(subject, before);
  if (here !== place) return false;
  const isNew = showing?.subject !== subject || showing.before !== before;
  showing = place;
  Object.assign(scene, next, { chosen: violation });
  byId("heading").textContent = scene.heading;
  byId("summary").textContent = scene.summary;
  byId("states").hidden = !subject.cell.before;
  press(["before", "after"], before ? "before" : "after");
  if (isNew) listLayers();
  listEntries();
  showSteps();
  markRow();
  markPair();
  aim(box ?? withMargin(violation === null || subject.pair ? scene.bounds : surroundings(violation)));
  draw();
  return true;
}

/** A step that Back undoes. @param {Place} place @param {?Box} box */
async function go(place, box = null) {
  if (addressTimer) saveView();
  byId("missing").textContent = "";
  if (!(await show(place, box))) return;
  const address = addressOf(place, camera.box);
  if (address !== location.hash) history.pushState(null, "", address);
  byId("picture").scrollIntoView({ block: "nearest" });
}

/** @param {Subject} subject */
const visit = (subject) => go({ subject, before: here.before && subject.cell.before !== null, violation: subject.pair ? 0 : null });

async function followAddress() {
  const { place, box, missing } = readAddress(location.hash);
  byId("missing").textContent = missing && `This page does not have what the address names: ${missing}`;
  if (await show(place, box)) saveView();
}

function listenToHistory() {
  addEventListener("popstate", followAddress);
  for (const id of ["before", "after"]) {
    byId(id).onclick = () => go({ ...here, before: id === "before", violation: null }, camera.box);
  }
}
