import { ask, repeat } from "./api.js";
import { el, show } from "./dom.js";
import { action, alertBox, heading, outcomeText, refresh, stateBadge, timeText } from "./parts.js";
import { sortable } from "./sortable.js";

/** @import { Row } from "./tables.js" */

/** A tenant's jobs, a page at a time. @param {Element} view @param {AbortSignal} signal */
export function jobsView(view, signal) {
  const list = el("div"),
    trouble = alertBox();
  /** The cursors that led to the page in view. @type {string[]} */
  const trail = [];
  let next = "",
    seen = "";
  const newer = action("Newer", trouble, async () => trail.pop() && load()),
    older = action("Older", trouble, async () => trail.push(next) && load());
  newer.hidden = older.hidden = true;
  show(
    view,
    heading("Jobs", el("a", { class: "button primary", href: "#/new" }, "New job")),
    trouble,
    el("div", { class: "card" }, list, el("div", { class: "actions" }, newer, older)),
  );
  return repeat(signal, trouble, load);

  async function load() {
    const cursor = trail.at(-1),
      page = await ask(cursor ? `jobs?cursor=${encodeURIComponent(cursor)}` : "jobs", { signal });
    /** @type {Row[]} */
    const rows = page.jobs.map((/** @type {Row} */ job) => ({ ...job, progress: null, value: job.result?.value }));
    if (cursor !== trail.at(-1) || seen === JSON.stringify(rows)) return;
    [seen, next, newer.hidden, older.hidden] = [JSON.stringify(rows), page.next, !cursor, !page.next];
    refresh(
      list,
      !rows.length
        ? el("p", {}, "There are no jobs yet. Start one from an example, or from your own case.")
        : sortable(
            "Jobs",
            [
              { key: "name", title: "Name", cell: job => el("a", { href: `#/jobs/${job.id}` }, job.name || job.id) },
              { key: "state", title: "State", cell: stateBadge },
              { key: "value", title: "Value", cell: outcomeText },
              { key: "kind", title: "Kind" },
              { key: "submitted", title: "Submitted", cell: job => el("time", {}, timeText(job.submitted)) },
            ],
            rows,
          ),
    );
  }
}
