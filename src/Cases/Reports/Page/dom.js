// Every node is made here, and text only ever becomes a text node, so nothing that a user wrote can become markup.

/** @typedef {Node | string | false | null | undefined} Child */
/**
 * @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => void) | Record<string, string>>} Attributes
 */

/**
 * An element. An attribute `onNAME` is a listener and `style` is a map. Children that are false or missing are left out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Attributes} attributes @param {(Child | Child[])[]} children
 */
export const el = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

/** @param {keyof SVGElementTagNameMap} tag @param {Attributes} attributes @param {(Child | Child[])[]} children */
export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Replaces an element's children. @param {Element} parent @param {(Child | Child[])[]} children */
export const show = (parent, ...children) => parent.replaceChildren(...present(children));

/** A titled part of a page. @param {string} title @param {Child} caption @param {(Child | Child[])[]} children */
export const card = (title, caption, ...children) =>
  el("section", { class: "card" }, el("h2", {}, title), caption && el("p", { class: "caption" }, caption), ...children);

/** A card that spans the page. @type {typeof card} */
export const wideCard = (...parts) => Object.assign(card(...parts), { className: "card wide" });

/**
 * A labelled list to choose from. It calls `chosen` at once, and on every change.
 * @param {string} label @param {string[]} options @param {(index: number) => void} chosen
 */
export function chooser(label, options, chosen, first = 0) {
  const list = el(
    "select",
    { onchange: () => chosen(list.selectedIndex) },
    options.map(option => el("option", {}, option)),
  );
  list.selectedIndex = first;
  chosen(first);
  return el("label", { class: "control", hidden: options.length < 2 }, label, list);
}

/** @param {(Child | Child[])[]} children */
const present = children => /** @type {(Node | string)[]} */ (children.flat().filter(Boolean));

/** @template {HTMLElement | SVGElement} T @param {T} element @param {Attributes} attributes @param {(Child | Child[])[]} children */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value && typeof value === "object") Object.assign(element.style, value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : String(value));
  }
  element.append(...present(children));
  return element;
}
