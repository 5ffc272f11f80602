import { ask, repeat } from "./api.js";
import { el, show, wideCard } from "./dom.js";
import { fixed, number } from "./format.js";
import { alertBox, heading, refresh, sizeText } from "./parts.js";
import { sortable } from "./sortable.js";

/** @import { Row } from "./tables.js" */

/** The silos, the queues and each tenant's use. @param {Element} view @param {AbortSignal} signal */
export function adminView(view, signal) {
  const cards = el("div", { class: "cards" }),
    trouble = alertBox();
  const tile = (/** @type {string} */ label, /** @type {number} */ count) =>
    el("div", {}, el("dt", {}, label), el("dd", { class: "figure" }, number(count)));
  const processor = {
    key: "processor_seconds",
    title: "Processor seconds",
    cell: (/** @type {Row} */ row) => fixed(row.processor_seconds, 1),
  };
  show(view, heading("Cluster"), trouble, cards);

  return repeat(signal, trouble, async () => {
    const [cluster, tenants] = await Promise.all([ask("cluster", { signal }), ask("tenants", { signal })]);
    refresh(
      cards,
      el(
        "div",
        { class: "card wide" },
        el(
          "dl",
          { class: "tiles" },
          tile("Running", cluster.running),
          tile("Queued", cluster.queued),
          tile("Silos", cluster.silos.length),
          tile("Tenants", tenants.length),
        ),
      ),
      wideCard(
        "Silos",
        "Memory is what running jobs have reserved, of what the silo gives to jobs.",
        sortable(
          "Silos",
          [
            { key: "address", title: "Address" },
            { key: "busy_cores", title: "Busy cores", cell: silo => `${silo.busy_cores} of ${silo.cores}` },
            {
              key: "reserved_bytes",
              title: "Memory",
              cell: silo => `${sizeText(silo.reserved_bytes)} of ${sizeText(silo.memory_bytes)}`,
            },
            { key: "jobs", title: "Jobs" },
            { key: "blocks_run", title: "Blocks run" },
            { key: "blocks_replayed", title: "Replayed" },
            processor,
          ],
          cluster.silos,
        ),
      ),
      wideCard(
        "Tenants",
        "Counts are of valuations, so a campaign counts once for each member.",
        !tenants.length
          ? el("p", {}, "There are none yet. Add one with ", el("code", {}, "sluice tenant add NAME"), ".")
          : sortable(
              "Tenants",
              [
                { key: "name", title: "Tenant" },
                { key: "running", title: "Running", cell: tenant => `${number(tenant.running)} of ${number(tenant.quota.running)}` },
                { key: "queued", title: "Queued" },
                { key: "succeeded", title: "Succeeded" },
                { key: "failed", title: "Failed" },
                { key: "cancelled", title: "Cancelled" },
                processor,
              ],
              tenants.map((/** @type {Row} */ tenant) => ({ ...tenant, ...tenant.usage })),
            ),
      ),
    );
  });
}
