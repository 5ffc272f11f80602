import { adminView } from "./admin.js";
import { Refusal, ask, session } from "./api.js";
import { el, show } from "./dom.js";
import { draft } from "./draft.js";
import { jobView } from "./job.js";
import { jobsView } from "./jobs.js";
import { alertBox, heading } from "./parts.js";
import { signInView } from "./sign-in.js";
import { submitView } from "./submit.js";

const [main, nav] = /** @type {HTMLElement[]} */ ([document.querySelector("main"), document.querySelector("nav")]);
let leaving = new AbortController();
addEventListener("hashchange", () => route());
route();

/** Shows the view that the address names. A view runs until the signal says that it has been left. */
async function route(notice = "") {
  leaving.abort();
  const { signal } = (leaving = new AbortController()),
    [, page = "", id] = location.hash.split("/"),
    view = el("div");
  show(main, view);
  main.focus({ preventScroll: true });
  try {
    if (session.key === null) {
      show(nav);
      return signInView(view, notice, () => route());
    }
    const { administrator, tenant } = await ask("me", { signal });
    const link = (/** @type {string} */ to, /** @type {string} */ text) =>
      el("a", { href: `#/${to}`, "aria-current": page === to && "page" }, text);
    show(
      nav,
      !administrator && [link("", "Jobs"), link("new", "New job")],
      el("span", { class: "who" }, administrator ? "Administrator" : tenant.name),
      el("button", { type: "button", onclick: signOut }, "Sign out"),
    );
    await (administrator
      ? adminView(view, signal)
      : page === "new"
        ? submitView(view)
        : page === "jobs" && id
          ? jobView(view, signal, id)
          : jobsView(view, signal));
  } catch (fault) {
    if (signal.aborted) return;
    const { message } = /** @type {Error} */ (fault),
      trouble = alertBox();
    if (fault instanceof Refusal && fault.problem.status === 401) {
      session.key = null;
      draft.clear();
      return route(message);
    }
    show(view, heading("This cannot be shown", el("button", { type: "button", onclick: () => route() }, "Try again")), trouble);
    show(trouble, message);
  }
}

// Loading the page afresh leaves nothing of this tenant in memory.
function signOut() {
  session.key = null;
  location.replace(location.pathname);
}
