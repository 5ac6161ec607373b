// What an inspection sends waits here, in the browser's own database, until the station has answered.
// Things go in the order in which they were taken, from any page, and each under a key that the station takes once.
//
// An item is { inspection, url, said, covers, fields, files, batch, author }: see `outbox.add`.
// Every change is told to all tabs as an `outbox` event, whose detail may name what was `taken`, `refused` or `dropped`.
"use strict";

(() => {
  const RETRY_MS = 3000;
  const HEARTBEAT_MS = 10_000;
  const PROBE_MS = 6000;
  const STALLED_MS = 15_000;
  const ANSWER_MS = 180_000;
  const PIECE = 8 * 2 ** 20;
  const TRY_AGAIN = [0, 408, 429, 502, 503, 504];
  const NAME = `outbox ${station.address("/")}`;
  const { sender } = document.body.dataset;
  const tabs = new BroadcastChannel(NAME);
  /** Those that the database has not taken: it may be full, or switched off. They last as long as the page. */
  const unkept = new Map();
  let stored = [];
  let working = false;
  let upload = null;
  let heardAt = Date.now();

  /** Resolves to undefined where there is no database. */
  function inStore(mode, action) {
    return new Promise((resolve) => {
      const opening = indexedDB.open(NAME);
      opening.onupgradeneeded = () => opening.result.createObjectStore("items", { keyPath: "id" });
      opening.onerror = () => resolve();
      opening.onsuccess = () => {
        try {
          // Strict: on the disk before it counts as kept, since a battery gives no warning.
          const transaction = opening.result.transaction("items", mode, { durability: "strict" });
          const request = action(transaction.objectStore("items"));
          transaction.oncomplete = () => resolve(request.result);
          transaction.onabort = () => resolve();
        } catch {
          resolve();
        }
        opening.result.close();
      };
    }).catch(() => undefined);
  }

  const announce = (detail = {}) => document.dispatchEvent(new CustomEvent("outbox", { detail }));

  async function read(detail) {
    stored = (await inStore("readonly", (items) => items.getAll())) ?? stored;
    outbox.isRead = true;
    announce(detail);
  }

  function changed(detail = {}) {
    tabs.postMessage(detail);
    return read(detail);
  }

  async function remove(item) {
    unkept.delete(item.id);
    await inStore("readwrite", (items) => items.delete(item.id));
    stored = stored.filter(({ id }) => id !== item.id);
    note(item, 0);
  }

  /** Only while it is still there: another tab may have sent or dropped it. */
  function setRefusal(item, refusal) {
    item.refusal = refusal;
    return inStore("readwrite", (items) => {
      const found = items.get(item.id);
      found.onsuccess = () => found.result && items.put({ ...found.result, refusal });
      return found;
    });
  }

  /** How many pieces of a pass the station has, so that the next page goes on from there. */
  function note(item, pieces) {
    try {
      if (pieces === undefined) return Number(localStorage.getItem(`sent ${item.batch}`));
      if (pieces) localStorage.setItem(`sent ${item.batch}`, pieces);
      else localStorage.removeItem(`sent ${item.batch}`);
    } catch {}
    return 0;
  }

  function setConnected(connected) {
    heardAt = Date.now();
    if (outbox.connected === connected) return;
    outbox.connected = connected;
    announce();
  }

  /** Resolves to the finished request, whose status is 0 if no answer came. */
  function post(item, url, body, onShare) {
    return new Promise((resolve) => {
      const request = new XMLHttpRequest();
      const own = (upload = { request, id: item.id, movedAt: Date.now() });
      request.open("POST", url);
      request.timeout = ANSWER_MS;
      const headers = { "HX-Request": "true", "X-CSRF-Token": station.csrf, "X-Queued-For": item.inspection.key };
      if (typeof body === "string") headers["Content-Type"] = "application/json";
      for (const [name, value] of Object.entries(headers)) request.setRequestHeader(name, value);
      request.upload.onprogress = ({ loaded, total }) => {
        own.movedAt = Date.now();
        onShare?.(loaded / total);
      };
      request.onloadend = () => {
        upload = null;
        resolve(request);
      };
      request.send(body);
    });
  }

  function formOf(fields) {
    const body = new FormData();
    for (const field of fields) body.append(...field);
    return body;
  }

  function postForm(item) {
    const photos = item.files.map((file) => ["photo", file, file.name]);
    return post(item, item.url, formOf([...item.fields, ...photos]), (share) => announce({ sending: item.id, share }));
  }

  async function postPass(item) {
    const pieces = item.files.flatMap((file, number) =>
      Array.from({ length: Math.ceil(file.size / PIECE) || 1 }, (_, place) => ({ file, number, offset: place * PIECE })),
    );
    const first = note(item);
    let answer;
    for (let place = first; place < pieces.length && (answer?.status ?? 204) === 204; place++) {
      if (!outbox.items.some(({ id }) => id === item.id)) return null;
      const { file, number, offset } = pieces[place];
      const body = formOf([["batch", item.batch], ["number", number], ["offset", offset], ["piece", file.slice(offset, offset + PIECE), file.name]]);
      answer = await post(item, `${item.url}/pieces`, body, (share) => announce({ sending: item.id, share: (place + share) / pieces.length }));
      if (answer.status === 204) note(item, place + 1);
    }
    if ((answer?.status ?? 204) === 204) answer = await post(item, item.url, JSON.stringify({ batch: item.batch }));
    if (!first || ![409, 422].includes(answer.status)) return answer;
    note(item, 0); // the station clears away half an upload after a day
    return postPass(item);
  }

  /** The station's own words. A proxy's page has none. */
  function causeOf(answer) {
    const type = answer.getResponseHeader("Content-Type") ?? "";
    if (type.startsWith("text/plain")) return answer.responseText.slice(0, 600);
    return type.startsWith("application/json") ? JSON.parse(answer.responseText).detail : "";
  }

  /** Whether the next may follow. */
  async function deliver(item) {
    const answer = await (item.batch ? postPass(item) : postForm(item));
    if (!outbox.items.some(({ id }) => id === item.id)) return true;
    const next = answer.getResponseHeader("HX-Redirect");
    const isTaken = item.batch ? answer.status === 202 : Boolean(next);
    outbox.signedOut = [401, 403].includes(answer.status) || Boolean(next?.startsWith(station.address("/sign-in")));
    outbox.fault = answer.status === 503 ? causeOf(answer) : "";
    // A guest network's welcome page answers 200 to anything.
    const isUnheard = TRY_AGAIN.includes(answer.status) || (answer.status < 300 && !isTaken);
    setConnected(!isUnheard || Boolean(outbox.fault));
    if (isUnheard || outbox.signedOut) {
      announce();
      return false;
    }
    if (isTaken) await remove(item);
    else await setRefusal(item, causeOf(answer) || `${answer.status} ${answer.statusText}`);
    await changed(isTaken ? { taken: item.id, inspection: item.inspection, next } : { refused: item.id });
    return true;
  }

  async function drain() {
    for (;;) {
      await read();
      const item = outbox.items.find(outbox.isDue);
      if (!item || item.isBeingStored || !(await deliver(item))) return;
    }
  }

  async function work() {
    if (working || !outbox.connected || outbox.signedOut || !outbox.items.some(outbox.isDue)) return;
    working = true;
    try {
      await (navigator.locks?.request(NAME, drain) ?? drain());
    } finally {
      working = false;
    }
  }

  async function probe() {
    const ask = () => fetch(station.address("/static/icon.svg"), { method: "HEAD", cache: "no-store", signal: AbortSignal.timeout?.(PROBE_MS) }).catch(() => null);
    // One miss may be a busy station, or a tablet that passes from one access point to the next.
    const answer = (await ask()) ?? (outbox.connected ? await ask() : null);
    const isStation = answer?.headers.get("Content-Type") === "image/svg+xml";
    if (!isStation && upload && Date.now() - upload.movedAt < STALLED_MS) return; // it may be taking all the line
    if (!isStation) upload?.request.abort();
    setConnected(isStation);
  }

  async function beat() {
    const isWatched = document.querySelector("[data-inspection]") || outbox.items.length;
    if (!outbox.connected || (isWatched && Date.now() - heardAt > HEARTBEAT_MS)) await probe();
    work();
    setTimeout(beat, RETRY_MS);
  }

  window.outbox = {
    connected: navigator.onLine && !("keptCopy" in document.body.dataset),
    signedOut: false,
    fault: "",
    isRead: false,

    get items() {
      return [...stored.filter(({ id }) => !unkept.has(id)), ...unkept.values()].sort((one, other) => one.id - other.id);
    },

    get needsThisPage() {
      return unkept.size > 0;
    },

    /** A reading goes into the record under its sender's name, so it waits for its author. */
    isDue: (item) => Boolean(sender) && !item.refusal && (item.author ?? sender) === sender,

    newKey: () => [...crypto.getRandomValues(new Uint32Array(4))].map((part) => part.toString(36).padStart(7, "0")).join(""),

    /**
     * `inspection` is { key, path, serial }. `said` names the item to a person, and `covers` its { joint, face }.
     * It is a form's `fields` with any photo in `files`, or, with a `batch`, the `files` of a pass.
     * Resolves to its id, which `onId` hears before anything is shown.
     */
    async add(given, onId) {
      await outbox.ready;
      // Not by the clock, which a flat battery may set back.
      const id = Math.floor(outbox.items.at(-1)?.id ?? 0) + 1 + Math.random();
      const item = { fields: [], files: [], ...given, id };
      unkept.set(id, { ...item, isBeingStored: true });
      onId?.(id);
      announce();
      const isKept = await inStore("readwrite", (items) => items.put(item));
      if (!unkept.has(id)) await remove(item);
      else if (isKept) {
        stored.push(item);
        unkept.delete(id);
      } else unkept.set(id, item);
      if (!outbox.connected) navigator.storage?.persist?.();
      await changed();
      work();
      return id;
    },

    async drop(item) {
      await remove(item);
      if (upload?.id === item.id) upload.request.abort();
      await changed({ dropped: item.id });
    },

    async tryAgain(item) {
      await setRefusal(item, "");
      await changed();
      work();
    },

    lostConnection: () => setConnected(false),
  };

  outbox.ready = read();
  outbox.ready.then(beat);
  tabs.onmessage = ({ data }) => read(data);
  addEventListener("online", () => probe().then(work));
  addEventListener("offline", () => {
    upload?.request.abort();
    setConnected(false);
  });
  document.addEventListener("htmx:sendError", outbox.lostConnection);
  addEventListener("beforeunload", (event) => outbox.needsThisPage && event.preventDefault());
})();
