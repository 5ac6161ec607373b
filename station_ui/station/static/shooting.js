// Sending a photo: from the camera button, a dropped file, or a fixed camera's key.
// Each goes through the outbox. The page waits for the answer to it, unless that cannot come now.
"use strict";

(() => {
  const PATIENCE_MS = 5000;
  const dialog = document.getElementById("sending");
  const [title, progress, goOn] = dialog.children;
  let offering;

  function busy(text) {
    station.toast("");
    title.textContent = text;
    goOn.hidden = true;
    progress.removeAttribute("value");
    if (!dialog.open) dialog.showModal();
  }

  function stopWaiting() {
    clearTimeout(offering);
    station.awaited = null;
    dialog.close();
    document.dispatchEvent(new CustomEvent("outbox", { detail: {} }));
  }

  function take(form, file) {
    if (!file || dialog.open) return;
    const fields = [...new FormData(form)].filter(([name]) => !["photo", "csrf_token", "form_stamp", "key"].includes(name));
    const covers = { joint: form.elements.joint.value, face: form.elements.face.value };
    const said = `${dialog.dataset.what} · ${form.dataset.said}`;
    const waits = !inspection.isAhead;
    station.toast("");
    if (waits) {
      busy(form.dataset.busy);
      offering = setTimeout(() => (goOn.hidden = false), PATIENCE_MS);
    }
    const item = { url: form.action, fields: [...fields, ["key", outbox.newKey()]], files: [file], covers, said };
    inspection.queue(item, (id) => waits && (station.awaited = id));
    form.elements.photo.value = "";
  }

  document.addEventListener("outbox", async ({ detail }) => {
    const id = station.awaited;
    if (!id) return;
    if (detail.sending === id) {
      if (detail.share < 1) progress.value = detail.share;
      else progress.removeAttribute("value");
    } else if (detail.taken === id) {
      location.assign(detail.next);
    } else if (detail.refused === id) {
      const item = inspection.items.find((one) => one.id === id);
      await outbox.drop(item);
      stopWaiting();
      station.toast(item.refusal);
    } else if (!outbox.connected || outbox.fault || outbox.signedOut) {
      stopWaiting();
    }
  });

  document.addEventListener("change", ({ target }) => {
    if (target.matches("[data-photo] input[type=file]")) take(target.form, target.files[0]);
  });
  goOn.addEventListener("click", stopWaiting);
  dialog.addEventListener("cancel", (event) => event.preventDefault());

  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  document.addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  document.addEventListener("drop", (event) => {
    event.preventDefault();
    document.body.classList.remove("dropping");
    const form = event.target.closest?.("[data-photo]") ?? document.querySelector("[data-main]:not([hidden] *)");
    if (form) take(form, event.dataTransfer.files[0]);
  });

  // A foot pedal is a keyboard with one key.
  document.addEventListener("keydown", (event) => {
    const pedal = document.querySelector("[data-pedal]");
    const onControl = event.target.closest("input, select, textarea, summary, button:not([data-pedal])");
    if (!pedal || !(event.key === "F9" || (event.key === " " && !onControl))) return;
    event.preventDefault();
    if (!event.repeat && !dialog.open) pedal.click();
  });
  const isCapture = ({ detail }) => /\/(capture|sample)$/.test(detail.requestConfig.path);
  document.addEventListener("htmx:beforeSend", (event) => isCapture(event) && busy(dialog.dataset.capturing));
  document.addEventListener("htmx:afterRequest", (event) => {
    if (isCapture(event) && !event.detail.xhr.getResponseHeader("HX-Redirect")) dialog.close();
  });
})();
