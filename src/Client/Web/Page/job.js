import { ask, download, isFinished, repeat, send, statuses } from "./api.js";
import { el, show } from "./dom.js";
import { number } from "./format.js";
import { action, alertBox, heading, refresh, stateBadge, timeText, total } from "./parts.js";
import { reportBody } from "./report.js";
import { unpack } from "./tables.js";

/** @import { Row } from "./tables.js" */

/**
 * One job: its progress as it runs, then its report. A campaign's report fills in as it goes.
 * @param {Element} view @param {AbortSignal} signal @param {string} id
 */
export async function jobView(view, signal, id) {
  const route = `jobs/${encodeURIComponent(id)}`,
    [campaign, member] = id.split("-");
  const trouble = alertBox(),
    connection = alertBox(),
    failure = alertBox(),
    body = el("div"),
    downloads = el("div", { class: "actions downloads" });
  const state = el("span", { role: "status" }),
    stage = el("span"),
    bar = el("progress", { "aria-label": "Progress" });
  const running = el("div", { class: "card running" }, stage, bar);
  const cancel = action("Cancel", trouble, () => send(`${route}/cancel`, { method: "POST" }));
  const remove = action("Delete", trouble, async () => {
    if (!confirm("Delete this job and its results for good?")) return;
    await send(route, { method: "DELETE" });
    location.hash = "#/";
  });

  const first = await ask(route, { signal });
  show(
    view,
    heading(first.name || id, cancel, remove),
    el(
      "p",
      { class: "caption" },
      state,
      ` Submitted ${timeText(first.submitted)} · `,
      el("code", {}, id),
      member && [" · ", el("a", { href: `#/jobs/${campaign}` }, "Its campaign")],
    ),
    trouble,
    connection,
    failure,
    running,
    downloads,
    body,
  );
  update(first);

  let drawn = { done: -1, at: 0 };
  await repeat(signal, connection, async () => {
    for await (const job of statuses(route, signal)) {
      update(job);
      const done = job.members ? job.members.succeeded + job.members.failed : -1;
      if (job.members ? isFinished(job) || (done > drawn.done && Date.now() > drawn.at + 2000) : job.state === "succeeded") {
        await draw(job);
        drawn = { done, at: Date.now() };
      }
      if (isFinished(job)) return true;
    }
  });

  /** @param {Row} job */
  function update(job) {
    const { progress, members } = job,
      finished = isFinished(job);
    [running.hidden, cancel.hidden, remove.hidden] = [finished, finished || Boolean(member), !finished || Boolean(member)];
    if (state.textContent !== job.state) show(state, stateBadge(job));
    show(failure, job.error?.message);
    const [done, all] = members
      ? [total(members) - members.queued - members.running, total(members)]
      : [progress?.done, progress?.total];
    stage.textContent = members
      ? `${number(done)} of ${number(all)} members have finished, and ${number(members.running)} are running.`
      : progress?.stage
        ? `${progress.stage}${all > 1 ? `: ${number(done)} of ${number(all)}` : ""}`
        : job.state === "queued"
          ? "Waiting for its turn."
          : "Starting.";
    if (all > 0) bar.value = done / all;
    else bar.removeAttribute("value");
  }

  /** @param {Row} job */
  async function draw(job) {
    const written = await ask(`${route}/report`, { signal, headers: { Accept: "application/vnd.sluice.report+json" } });
    const tables = await unpack(written.packed),
      names = Object.keys(tables);
    const save = (/** @type {string} */ name, /** @type {string} */ part) =>
      action(name, trouble, () => download(`${route}/${part}`, name));
    refresh(
      body,
      reportBody({ ...written, tables }, index => `#/jobs/${job.id}-${index}`),
    );
    const sheets = names.map(name => save(`${name}.csv`, `tables/${name}`));
    refresh(
      downloads,
      "Download",
      save("report.html", "report"),
      save("result.json", "result"),
      job.members
        ? sheets
        : sheets.length > 0 && [
            save("policy.zip", "policy"),
            el("details", {}, el("summary", {}, "Tables"), el("div", { class: "actions" }, sheets)),
          ],
    );
  }
}
