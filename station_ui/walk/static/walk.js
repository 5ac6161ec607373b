// Handing a pass to the outbox, and following it while it is measured.
"use strict";

(() => {
  const POLL_MS = 1000;
  const card = document.querySelector("[data-passes]");
  const soFar = card.querySelector("[data-so-far]");
  const api = (face, tail = "") => station.address(`/api/v1${card.dataset.passes}/${face}${tail}`);

  async function follow() {
    const reply = await fetch(station.address(card.dataset.passes), { headers: { "HX-Request": "true" } }).catch(() => null);
    if (reply && reply.status < 500) {
      soFar.innerHTML = reply.ok ? await reply.text() : "";
      const now = soFar.firstElementChild?.dataset;
      if (now && now.version !== card.dataset.version) inspection.reopen();
      if (!/waiting|measuring/.test(now?.stages)) return;
    }
    setTimeout(follow, POLL_MS);
  }

  card.addEventListener("change", ({ target }) => {
    const files = [...target.files].sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
    if (!files.length) return;
    const group = target.closest("[data-face]");
    const { face } = group.dataset;
    const said = `${group.querySelector("strong").textContent} · ${files[0].name}${files.length > 1 ? ` +${files.length - 1}` : ""}`;
    station.toast("");
    inspection.queue({ url: api(face), batch: outbox.newKey(), files, covers: { face }, said });
    target.value = "";
  });
  card.addEventListener("click", async ({ target }) => {
    const button = target.closest("[data-record]");
    if (!button) return;
    const trigger = { action: button.dataset.record, camera: button.dataset.camera };
    const reply = await station.post(api(button.closest("[data-face]").dataset.face, "/recording"), trigger).catch(() => null);
    if (reply?.ok) location.reload();
    else station.toast(reply ? (await reply.json()).detail : document.body.dataset.offline);
  });
  if ("begun" in card.dataset) follow();
})();
