// Says on every page when the station is out of reach and what waits on this device, and starts the service worker.
"use strict";

(() => {
  const panel = document.getElementById("outbox");
  const list = panel.querySelector("ul");
  const part = (name, within = panel) => within.querySelector(`[data-part=${name}]`);
  let listed = "";

  function say(element, text) {
    element.hidden = !text;
    if (element.textContent !== text) element.textContent = text;
  }

  function lineFor(item) {
    const line = panel.querySelector("template").content.firstElementChild.cloneNode(true);
    line.dataset.id = item.id;
    Object.assign(part("serial", line), { textContent: item.inspection.serial, href: item.inspection.path });
    part("said", line).textContent = item.said;
    const isAnothers = item.author && item.author !== document.body.dataset.sender;
    say(part("why", line), item.refusal || (isAnothers ? panel.dataset.author.replace("{name}", () => item.author) : ""));
    part("again", line).hidden = !item.refusal;
    part("again", line).onclick = () => outbox.tryAgain(item);
    part("save", line).hidden = !item.refusal || !item.files.length;
    part("save", line).onclick = () => item.files.forEach(save);
    part("drop", line).onclick = () => confirm(panel.dataset.dropping) && outbox.drop(item);
    return line;
  }

  function save(file) {
    Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: file.name }).click();
  }

  function show({ detail }) {
    if (detail.sending) return Object.assign(panel.querySelector("progress"), { value: detail.share, hidden: false });
    const items = outbox.items.filter(({ id }) => id !== station.awaited);
    const refused = items.filter((item) => item.refusal).length;
    const waiting = items.length - refused;
    panel.hidden = outbox.connected && !items.length;
    panel.classList.toggle("fail", refused > 0);
    part("offline").hidden = outbox.connected;
    say(part("waiting"), waiting ? panel.dataset.waiting.replace("{count}", waiting) : "");
    say(part("refused"), refused ? panel.dataset.refused.replace("{count}", refused) : "");
    say(part("fault"), waiting ? outbox.fault : "");
    part("unkept").hidden = !outbox.needsThisPage;
    part("sign-in").hidden = !outbox.signedOut;
    if (!outbox.connected || !waiting || detail.taken) panel.querySelector("progress").hidden = true;
    panel.querySelector("details").hidden = !items.length;
    const now = JSON.stringify(items.map(({ id, refusal }) => [id, refusal]));
    if (now === listed) return;
    listed = now;
    list.replaceChildren(...items.map(lineFor));
    if (refused) panel.querySelector("details").open = true;
  }

  document.addEventListener("outbox", show);
  part("sign-in").search = new URLSearchParams({ next: location.pathname.slice(station.address("").length) });

  // The page that is meant to be seen with no connection goes on to the one that was asked for.
  if (document.querySelector("[data-unreachable]")) {
    document.addEventListener("outbox", () => outbox.connected && "keptCopy" in document.body.dataset && location.reload());
  }

  // Browsers give a service worker only to HTTPS and localhost. Without one, the open page is all there is.
  const worker = navigator.serviceWorker;
  const script = station.address(`/static/service-worker.js?language=${document.documentElement.lang}`);
  worker?.register(script, { scope: station.address("/") }).catch(() => {});
  if (worker && !worker.controller && document.querySelector("[data-inspection]")) {
    worker.ready.then(({ active }) => active.postMessage({ keep: location.href }));
  }
})();
