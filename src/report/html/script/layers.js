// The switches under the drawing, which are also its legend.

/** How the user set each switch, by rule and name. @type {Map<string, boolean>} */
const settings = new Map();
/** Those of the scene, by name. @type {Map<string, HTMLInputElement>} */
const switches = new Map();

/** @param {string} name */
const isOn = (name) => switches.get(name)?.checked ?? false;
/** Every drawn layer has a switch, but of the graphs' planes only the rule's own. @param {Plane} plane */
const hasSwitch = (plane) => plane.drawn || Boolean(plane.change_of) || plane.rules.includes(scene.rule);
/** A change is shown with its layer, which may be empty in one state. @param {Plane} plane */
const isShown = (plane) => hasSwitch(plane) && isOn(plane.name) && (!plane.change_of || (switches.get(plane.change_of)?.checked ?? true));

/** @param {Paint} paint */
function swatchOf(paint) {
  const swatch = Object.assign(make("canvas", ""), { width: 20, height: 14 });
  paintPath(penOf(swatch), new Path2D(paint.fill ? "M1.5 1.5h17v11h-17z" : "M1 7h18"), paint);
  return swatch;
}

/** @param {string} name @param {boolean} atFirst @param {(Node | string)[]} legend */
function addSwitch(name, atFirst, ...legend) {
  if (switches.has(name)) return;
  const key = `${scene.rule} ${name}`;
  const box = Object.assign(make("input", ""), { type: "checkbox", checked: settings.get(key) ?? atFirst });
  box.onchange = () => {
    settings.set(key, box.checked);
    draw();
  };
  switches.set(name, box);
  byId("layers").append(make("label", "", box, ...legend));
}

/** The rule's own planes are on at first. */
function listLayers() {
  const { entries, density, patches } = scene.marks;
  switches.clear();
  byId("layers").replaceChildren();
  for (const { picture } of scene.placed) {
    picture.planes.forEach((plane, index) => {
      if (!hasSwitch(plane) || (!picture.overview.paths[index] && patches.length === 0)) return;
      addSwitch(plane.name, Boolean(plane.change_of) || plane.rules.includes(scene.rule), swatchOf(plane.paint), plane.name);
    });
  }
  addSwitch("violations", true, swatchOf(markPaint("error")), "violations");
  if (entries.some((entry) => entry.cycle.length > 0)) {
    addSwitch("all odd cycles", false, swatchOf({ ...markPaint("error"), fill: null, dashed: true }), "all odd cycles");
  }
  if (density) {
    const bands = density.bands.map(({ name, paint }) => make("span", "band", swatchOf(paint), name));
    addSwitch(density.title, true, `${density.title}:`, ...bands);
  }
}
