// A job of a hundred trusses takes a while, so the page asks how far the station has come.
"use strict";

(() => {
  const form = document.getElementById("bring-in");
  const bar = form.querySelector("progress");
  let asking;

  async function ask() {
    const answer = await fetch(station.address("/engineer/designs/progress")).catch(() => null);
    const { share } = answer?.ok ? await answer.json() : {};
    if (share) bar.value = share;
  }

  form.addEventListener("submit", () => {
    bar.hidden = false;
    asking ??= setInterval(ask, 500);
  });
  addEventListener("pageshow", () => {
    asking = clearInterval(asking);
    bar.hidden = true;
    bar.removeAttribute("value");
  });
})();
