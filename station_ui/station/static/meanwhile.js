// The inspection's page while it is ahead of the station: it leads on from face to face, and judges nothing.
"use strict";

(() => {
  const GONE = `gone ${station.address("/")}`;
  const template = document.getElementById("meanwhile");
  const card = template.content.firstElementChild;
  const faces = JSON.parse(card.dataset.faces);
  const part = (name) => card.querySelector(`[data-part=${name}]`);
  const form = card.querySelector("[data-photo]");
  const answer = document.querySelector(".answer");
  /** Also those that have gone up since this page was drawn, of which it knows no result. */
  const seen = new Map();
  const gone = [];
  let chosen = null;

  /** A kept copy of the page is as old as before, so what went up after it was drawn is noted beside it. */
  function noteGone(item) {
    if (item) gone.push(item);
    try {
      localStorage.setItem(GONE, JSON.stringify({ key: inspection.key, gone }));
    } catch {} // those faces are then asked for again
  }

  try {
    const noted = JSON.parse(localStorage.getItem(GONE));
    if ("keptCopy" in document.body.dataset && noted.key === inspection.key) gone.push(...noted.gone);
  } catch {}
  for (const item of gone) seen.set(item.id, item);
  noteGone();

  const isOf = ({ covers }, { joint, face }) => covers.face === face && (covers.joint ?? joint) === joint;
  const itemsOf = (face) => [...seen.values()].filter((item) => isOf(item, face));
  const isShot = (face) => itemsOf(face).some((item) => item.isPicture);
  const faceAt = (address) => {
    const query = new URL(address, location).searchParams;
    return faces.find(({ joint, face }) => joint === query.get("joint") && face === query.get("face"));
  };

  function begin() {
    if (card.isConnected) return;
    const readings = document.querySelectorAll("#edges, #finish");
    document.querySelector(".next").replaceWith(card);
    part("readings").append(...readings);
    document.querySelector(".bench").classList.add("ahead");
  }

  /** As the station would: on from the last one, and one side before the other. */
  function upcoming(last) {
    const from = Math.max(faces.indexOf(last), 0);
    const left = [...faces.slice(from), ...faces.slice(0, from)].filter((face) => face.wanted && !isShot(face));
    return left.find(({ face }) => face === faces[from].face) ?? left[0];
  }

  function markFaces(target) {
    for (const link of document.querySelectorAll(".map a, .all-faces a")) {
      const face = faceAt(link.getAttribute("href"));
      link.classList.toggle("queued", itemsOf(face).length > 0);
      link.classList.toggle("target", face === target);
      if (itemsOf(face).length) link.ariaLabel = `${face.name}: ${card.dataset.queued}`;
    }
    for (const map of document.querySelectorAll(".map")) map.classList.toggle("other", map.dataset.face !== (target?.face ?? "back"));
  }

  function show() {
    begin();
    const shown = faces.find(({ joint, face }) => joint === answer.dataset.joint && face === answer.dataset.face);
    const lastShot = [...seen.values()].findLast((item) => item.isPicture);
    const last = faces.find((face) => lastShot && isOf(lastShot, face)) ?? shown;
    const target = chosen ?? upcoming(last);
    answer.hidden = isShot(shown) || ["waiting", "skipped"].includes(answer.dataset.state);
    answer.classList.toggle("queued", itemsOf(shown).length > 0);
    part("turn").hidden = !target || target.face === last.face;
    part("readings").hidden = part("keep").hidden = Boolean(target);
    part("shoot").hidden = !target;
    markFaces(target);
    if (!target) return;
    form.elements.joint.value = target.joint;
    form.elements.face.value = target.face;
    Object.assign(form.dataset, { said: target.name, busy: target.busy });
    form.querySelector("label > span").textContent = target.shoot;
  }

  document.addEventListener("outbox", ({ detail }) => {
    if (detail.sending) return;
    const waiting = inspection.items.filter((item) => outbox.isDue(item) && item.id !== station.awaited);
    if (waiting.some((item) => item.files.length && !seen.has(item.id))) chosen = null;
    for (const { id, covers, files } of waiting) seen.set(id, { id, covers, isPicture: files.length > 0 });
    if (seen.has(detail.taken)) noteGone(seen.get(detail.taken));
    for (const id of [detail.refused, detail.dropped]) seen.delete(id);
    if (card.isConnected || inspection.isAhead) show();
  });

  // A tap on a face chooses it for the next photo, since its own page cannot be had.
  document.addEventListener("click", (event) => {
    const link = event.target.closest(".ahead .map a, .all-faces a");
    if (!link || !card.isConnected) return;
    event.preventDefault();
    chosen = faceAt(link.getAttribute("href"));
    show();
  });
})();
