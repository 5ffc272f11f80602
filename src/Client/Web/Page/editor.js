import { el } from "./dom.js";

const LINE_HEIGHT = 20;

/**
 * A text area with numbered lines, one of which can be marked as at fault.
 * @param {string} label @param {(text: string) => void} changed
 */
export function editor(label, changed) {
  const numbers = el("pre"),
    mark = el("div", { class: "mark", hidden: true });
  const input = el("textarea", {
    "aria-label": label,
    wrap: "off",
    spellcheck: "false",
    autocapitalize: "off",
    oninput: edited,
    onscroll: align,
  });
  const gutter = el("div", { class: "gutter", "aria-hidden": "true" }, numbers, mark);
  return {
    element: el("div", { class: "editor" }, gutter, input),

    /** @param {string} text */
    load(text) {
      input.value = text;
      edited();
    },

    /** Marks a line, from 1, and puts the caret on it. @param {number} line */
    blame(line) {
      const caret = input.value.split("\n").slice(0, line).join("\n").length;
      [mark.hidden, mark.style.top, input.ariaInvalid] = [false, `${(line - 1) * LINE_HEIGHT}px`, "true"];
      input.setSelectionRange(caret, caret);
      input.focus({ preventScroll: true });
      input.scrollTo(0, line * LINE_HEIGHT - input.clientHeight / 2);
      align();
    },
  };

  function edited() {
    numbers.textContent = input.value
      .split("\n")
      .map((_, line) => line + 1)
      .join("\n");
    [mark.hidden, input.ariaInvalid] = [true, null];
    changed(input.value);
  }

  function align() {
    gutter.style.top = `${-input.scrollTop}px`;
  }
}
