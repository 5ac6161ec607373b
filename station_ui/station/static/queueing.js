// An inspection's readings when the station is out of reach, and when its page may be opened again.
// With a connection and nothing waiting, a form goes straight to the station. Otherwise it joins the outbox.
"use strict";

(() => {
  const ANSWER_MS = 30_000;
  const TYPING_MS = 4000;
  const { dataset } = document.querySelector("[data-inspection]");
  const own = { key: dataset.inspection, path: station.address(dataset.path), serial: dataset.serial };
  const isCopy = "keptCopy" in document.body.dataset;
  let choosing = false;
  let typedAt = 0;
  let outdated = isCopy;
  let next = location.href;
  let leaving = false;

  const wordsOf = (node) => node?.textContent.replace(/\s+/g, " ").trim() ?? "";

  window.inspection = {
    key: own.key,

    get items() {
      return outbox.items.filter((item) => item.inspection.key === own.key);
    },

    /** Whether the station's page no longer tells all: something is on its way, or cannot be sent now. */
    get isAhead() {
      return !outbox.connected || inspection.items.some((item) => outbox.isDue(item) && item.id !== station.awaited);
    },

    /** A new page would lose a file that is being chosen, or that only this page holds. */
    get isInUse() {
      return choosing || outbox.needsThisPage || Date.now() - typedAt < TYPING_MS || Boolean(document.querySelector("dialog[open]"));
    },

    queue: (item, onId) => outbox.add({ ...item, inspection: own }, onId),

    /** The station has news. The page opens again as soon as that loses nothing. */
    reopen(address = own.path) {
      [outdated, next] = [true, address];
      reopenIfFree();
    },
  };

  function reopenIfFree() {
    if (leaving || !outdated || !outbox.isRead || !outbox.connected || inspection.isInUse) return;
    // A kept copy may hold an old session's token, with which nothing could be sent.
    if (inspection.isAhead && !(isCopy && outbox.signedOut)) return;
    leaving = true;
    location.assign(next.split("#")[0]);
  }

  /** A tapped answer means nothing without its question. */
  function questionOf(form) {
    for (let before = form.previousElementSibling; before; before = before.previousElementSibling) {
      if (before.matches("h3")) return wordsOf(before);
    }
    return wordsOf(form.closest("details")?.querySelector("summary"));
  }

  async function queueForm(form, { formData, triggeringEvent }, key) {
    const button = triggeringEvent?.submitter;
    const entered = entries.describe(form);
    if (form.dataset.concludes && !entered.length) return station.toast(dataset.notYet);
    const fields = [...formData].filter(([name]) => !["csrf_token", "key"].includes(name));
    const subject = form.dataset.concludes ? [form.dataset.queues] : [form.dataset.queues, questionOf(form)];
    const answer = form.dataset.concludes || (entered.length && !button?.name) ? "" : wordsOf(button);
    await inspection.queue({
      url: form.action,
      fields: [...fields, ["key", key], ...(form.dataset.concludes ? [["keep_open", "true"]] : [])],
      said: [...subject, ...entered, answer].filter(Boolean).join(" · "),
      covers: { joint: formData.get("joint"), face: formData.get("face") },
      author: document.body.dataset.sender,
    });
    entries.forget(form);
    form.reset();
    station.toast(form.dataset.concludes ? dataset.notYet : dataset.queued, "hold");
    if (dataset.thenBack && navigator.serviceWorker?.controller && !outbox.needsThisPage) location.assign(own.path);
  }

  const isEnding = (form) => form.dataset.concludes || form.dataset.abandons;

  document.addEventListener("htmx:confirm", (event) => {
    if (outbox.isRead) return;
    event.preventDefault();
    outbox.ready.then(() => event.detail.issueRequest(true));
  });
  document.addEventListener("htmx:configRequest", ({ detail }) => detail.elt.dataset.queues && (detail.timeout = ANSWER_MS));
  document.addEventListener("htmx:beforeRequest", (event) => {
    const { elt: form, requestConfig } = event.detail;
    const mustWait = inspection.isAhead || (isEnding(form) && (outdated || inspection.items.length > 0));
    if (requestConfig.verb === "get") {
      if (mustWait || inspection.isInUse) event.preventDefault();
    } else if (mustWait) {
      event.preventDefault();
      if (form.dataset.queues) queueForm(form, requestConfig, outbox.newKey());
      else station.toast(outbox.connected ? dataset.notYet : document.body.dataset.offline);
    }
  }, true);
  document.addEventListener("htmx:afterRequest", ({ detail: { elt: form, requestConfig, xhr } }) => {
    if (!form.dataset.queues || ![0, 502, 504].includes(xhr.status)) return;
    outbox.lostConnection();
    // It may have arrived, so it goes again under the same key.
    queueForm(form, requestConfig, form.elements.key.value);
    form.elements.key.value = outbox.newKey();
  });

  document.addEventListener("outbox", ({ detail }) => {
    if (detail.inspection?.key === own.key) next = detail.next ?? own.path;
    outdated ||= inspection.isAhead || detail.inspection?.key === own.key;
    reopenIfFree();
  });
  setInterval(reopenIfFree, 1000);

  document.addEventListener("click", ({ target }) => (choosing = target.matches("input[type=file]")), true);
  for (const name of ["cancel", "change"]) document.addEventListener(name, () => (choosing = false), true);
  document.addEventListener("keydown", ({ target }) => target.matches("input") && (typedAt = Date.now()));
  addEventListener("pageshow", (event) => event.persisted && location.reload());

  // With no service worker, this page cannot be had again until the connection is back.
  const isOnlyCopy = () => !outbox.connected && !navigator.serviceWorker?.controller;
  addEventListener("beforeunload", (event) => isOnlyCopy() && event.preventDefault());
  addEventListener("click", (event) => {
    const link = event.target.closest("a[href]:not([download])");
    if (!link || event.defaultPrevented || outbox.connected || (dataset.thenBack && link.pathname === own.path && !isOnlyCopy())) return;
    event.preventDefault();
    station.toast(document.body.dataset.offline);
  });
})();
