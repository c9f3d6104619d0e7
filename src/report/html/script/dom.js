// Building the document. Every name reaches it as a text node, never as markup.

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} id */
const input = (id) => /** @type {HTMLInputElement} */ (byId(id));
/** @param {HTMLCanvasElement} canvas */
const penOf = (canvas) => /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
/** With commas between the thousands. @param {number} number */
const grouped = (number) => String(number).replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
/** @param {number} count @param {string} noun */
const counted = (count, noun) => `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
/** @param {number[]} numbers */
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {string} className @param {(Node | string)[]} children
 */
function make(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/** Whether a text has every word that is typed in a search box. @param {string} id */
function searchOf(id) {
  const words = input(id).value.toLowerCase().split(/\s+/);
  return (/** @type {string} */ text) => words.every((word) => text.toLowerCase().includes(word));
}

/** @param {HTMLElement} element @param {() => void} action */
function onActivate(element, action) {
  element.tabIndex = 0;
  element.onclick = action;
  element.onkeydown = (event) => {
    if (event.key === "Enter") action();
    const next = { ArrowDown: element.nextElementSibling, ArrowUp: element.previousElementSibling }[event.key];
    if (next instanceof HTMLElement && next.onclick) {
      event.preventDefault();
      next.focus();
      next.click();
    }
  };
}

/** Scrolls its list to it, but not the window. @param {HTMLElement} list @param {Element | undefined} item */
function highlight(list, item) {
  for (const child of list.children) child.classList.toggle("chosen", child === item);
  const scroller = list.closest(".scroll");
  if (!item || !scroller) return;
  const [own, sight] = [item.getBoundingClientRect(), scroller.getBoundingClientRect()];
  const heading = scroller.querySelector("thead")?.offsetHeight ?? 0;
  scroller.scrollTop += Math.min(own.top - sight.top - heading, Math.max(own.bottom - sight.bottom, 0));
}

/** @param {string[]} ids @param {string} pressed */
function press(ids, pressed) {
  for (const id of ids) byId(id).setAttribute("aria-pressed", String(id === pressed));
}
