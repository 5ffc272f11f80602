import { ask, session } from "./api.js";
import { el, show } from "./dom.js";
import { alertBox, field, heading } from "./parts.js";

/** @param {Element} view @param {string} notice Why the last key no longer serves. @param {() => void} signedIn */
export function signInView(view, notice, signedIn) {
  const input = el("input", { type: "password", autocomplete: "current-password", required: true }),
    trouble = alertBox();
  show(
    view,
    el(
      "form",
      { class: "card narrow", onsubmit },
      heading("Sign in"),
      field("Key", input, "A tenant's key, or the administrator's. This tab keeps it until you sign out or close the tab."),
      trouble,
      el("button", { class: "primary" }, "Sign in"),
    ),
  );
  show(trouble, notice);
  input.focus();

  /** @param {Event} event */
  async function onsubmit(event) {
    event.preventDefault();
    const key = input.value.trim();
    if (!/^[ -~]+$/.test(key)) return show(trouble, "That is not a key: it has a character that no key has.");
    try {
      await ask("me", { key });
      session.key = key;
      signedIn();
    } catch (fault) {
      show(trouble, /** @type {Error} */ (fault).message);
    }
  }
}
