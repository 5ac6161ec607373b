// What every page shares: the CSRF header, error toasts, and a scanner's keys.
"use strict";

window.station = {
  csrf: document.querySelector("meta[name=csrf-token]").content,

  /** One of the station's own paths, under the sub-path that a proxy may serve it at. */
  address: (path) => document.body.dataset.prefix + path,

  /** The id of the outbox's item for whose answer the page is waiting, and which it does not list. */
  awaited: null,

  toast(message, look = "fail") {
    const toast = document.getElementById("toast");
    toast.className = `alert ${look}`;
    toast.querySelector("span").textContent = message;
    toast.hidden = !message;
  },

  /** POST a FormData as it is, anything else as JSON. Resolves to the fetch Response. */
  post(url, body, options = {}) {
    const headers = { "X-CSRF-Token": station.csrf };
    if (!(body instanceof FormData)) {
      headers["Content-Type"] = "application/json";
      body = JSON.stringify(body);
    }
    return fetch(url, { method: "POST", headers, body, ...options });
  },
};

document.addEventListener("htmx:configRequest", (event) => {
  event.detail.headers["X-CSRF-Token"] = station.csrf;
});
document.addEventListener("htmx:beforeSend", ({ detail }) => detail.requestConfig.verb === "get" || station.toast(""));
document.addEventListener("htmx:responseError", ({ detail: { xhr } }) => {
  const plain = (xhr.getResponseHeader("Content-Type") || "").startsWith("text/plain");
  station.toast(plain ? xhr.responseText : `${xhr.status} ${xhr.statusText}`);
});
for (const name of ["htmx:sendError", "htmx:timeout"]) {
  document.addEventListener(name, () => station.toast(document.body.dataset.offline));
}

document.addEventListener("click", ({ target }) => {
  if (target.closest("#toast button")) station.toast("");
  if (target.closest("[data-print]")) window.print();
  if (target.closest("[data-back]")) history.back();
});

// A joint's marker may be smaller than a gloved finger, so a tap beside it goes to the nearest one.
document.addEventListener("click", ({ target, clientX, clientY }) => {
  const REACH_PX = 40;
  if (!target.closest(".truss-drawing") || target.closest("a")) return;
  const away = (link) => {
    const { x, y, width, height } = link.querySelector(".reach").getBoundingClientRect();
    return Math.hypot(x + width / 2 - clientX, y + height / 2 - clientY);
  };
  const [nearest] = [...target.closest(".truss-drawing").querySelectorAll("a")].sort((one, other) => away(one) - away(other));
  if (nearest && away(nearest) < REACH_PX) nearest.dispatchEvent(new MouseEvent("click", { bubbles: true, cancelable: true }));
});

// This page is a form's answer. A reload must open it again, and not send the form again.
if (document.body.dataset.address) history.replaceState(null, "", station.address(document.body.dataset.address) + location.hash);

// A barcode or badge reader is a keyboard. Taking its keys when nothing has the focus spares a tablet the
// on-screen keyboard that `autofocus` would raise.
document.addEventListener("keydown", (event) => {
  const typed = event.key?.length === 1 && event.key !== " " && !event.ctrlKey && !event.metaKey;
  if (typed && event.target === document.body) document.querySelector("[data-scanner]")?.focus();
});

// Reached by "Print the tag" on a verdict: print. It does not go back by itself, since Android says
// "afterprint" before it has printed.
if (document.querySelector("[data-print][data-at-once]")) {
  window.addEventListener("load", () => window.print());
}
