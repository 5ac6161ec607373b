// Nothing entered is lost in silence. What a person changes in a form stays on this device until the station has
// taken that form or the person drops it. It is put back whenever the form shows again, and every page lists it.
"use strict";

(() => {
  const KEPT_MS = 24 * 3600 * 1000;
  const NEVER_KEPT = "[type=password], [type=file], [name=badge], [name=signed], [data-scanner], [data-unkept], [data-unkept] *";
  const list = document.getElementById("unsaved");
  if (!list) return;
  const store = `entries ${list.dataset.owner}`;
  let inMemory = {};
  let restoring = false;

  function load() {
    try {
      inMemory = JSON.parse(localStorage.getItem(store)) ?? inMemory;
    } catch {} // with storage switched off or full, leaving the page asks first
    return Object.fromEntries(Object.entries(inMemory).filter(([, entry]) => Date.now() - entry.at < KEPT_MS));
  }

  const askBeforeLeaving = (event) => Object.values(inMemory).some((entry) => !entry.sent) && event.preventDefault();

  function change(edit) {
    const kept = load();
    edit(kept);
    inMemory = Object.fromEntries(Object.entries(kept).filter(([, entry]) => Object.keys(entry.fields).length));
    try {
      localStorage.setItem(store, JSON.stringify(inMemory));
    } catch {
      addEventListener("beforeunload", askBeforeLeaving);
    }
  }

  const isTick = (field) => field.type === "checkbox" || field.type === "radio";
  const valueOf = (field) => (isTick(field) ? field.checked : field.value);
  const actionOf = (form) => new URL(form.getAttribute("action") ?? "", location).pathname;
  const stampOf = (form) => form.elements.form_stamp?.value.split(" ")[0];
  const unitsOf = (form) => form.elements.form_stamp.value.split(" ")[1];
  const forms = () => [...document.forms].filter(stampOf);

  function shownWith(field) {
    if (isTick(field)) return field.defaultChecked;
    if (field.type === "hidden") return "";
    if (!field.options) return field.defaultValue;
    return ([...field.options].find((option) => option.defaultSelected) ?? field.options[0])?.value ?? "";
  }

  /** A form's fields, each under a name that it will have again when the form is next shown. */
  function fieldsOf(form) {
    const found = new Map();
    for (const field of form.elements) {
      if (!field.name || !field.matches("input:not([type=hidden]), select, textarea, [data-kept]") || field.matches(NEVER_KEPT)) continue;
      let key = isTick(field) ? `${field.name}=${field.value}` : field.name;
      while (found.has(key)) key += "+";
      found.set(key, field);
    }
    return found;
  }

  const subjectOf = (form) => [actionOf(form), form.dataset.about, ...["joint", "face"].map((name) => form.querySelector(`[type=hidden][name=${name}]`)?.value)].join(" ");
  const keyOf = (form) => `${subjectOf(form)} ${form.getAttribute("id") ?? [...fieldsOf(form).values()][0]?.name}`;
  const wordsOf = (node) => node?.textContent.replace(/\s+/g, " ").trim() ?? "";

  function describe(field) {
    if (field.dataset.kept) return field.dataset.kept;
    const label = field.labels?.[0];
    if (isTick(field)) {
      const group = field.closest("[role=group]")?.ariaLabel;
      if (!field.checked && field.type === "radio") return "";
      return [group, field.ariaLabel ?? wordsOf(label), field.checked ? "" : "✗"].filter(Boolean).join(" ");
    }
    const value = field.options ? wordsOf(field.selectedOptions[0]) : field.value;
    return `${field.ariaLabel ?? wordsOf(label?.querySelector("span") ?? label)} ${value || "–"}`;
  }

  function remember(form) {
    change((kept) => {
      const fields = { ...kept[keyOf(form)]?.fields };
      for (const [key, field] of fieldsOf(form)) {
        const was = fields[key]?.was ?? shownWith(field);
        if (valueOf(field) === was) delete fields[key];
        else fields[key] = { name: field.name, was, value: valueOf(field), said: describe(field) };
      }
      const title = wordsOf(document.querySelector("h1"));
      kept[keyOf(form)] = { fields, title, units: unitsOf(form), subject: subjectOf(form), page: location.pathname + location.search, at: Date.now() };
    });
  }

  function restore(form, { fields, units }) {
    if (units !== unitsOf(form)) return; // a bare number would change its meaning, so it is only listed
    restoring = true;
    for (const [key, field] of fieldsOf(form)) {
      const entry = fields[key];
      if (!entry || valueOf(field) === entry.value) continue;
      // Rows are known by their place. If another row has taken this one's, the entry is only listed.
      if (!isTick(field) && form.elements[field.name].length && !field.options && shownWith(field) !== entry.was) continue;
      field[isTick(field) ? "checked" : "value"] = entry.value;
      for (let fold = field.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
      for (const name of ["restored", "change"]) field.dispatchEvent(new Event(name, { bubbles: true }));
    }
    restoring = false;
  }

  /** The station names the last form that it took in a cookie. A refusal or a lost connection names none. */
  const forgetWhatWasTaken = () => forgetWhatWasSent(document.cookie.match(/(?:^|; )truss_taken=(\w+)/)?.[1]);

  function forgetWhatWasSent(taken) {
    change((kept) => {
      for (const [key, entry] of Object.entries(kept)) {
        if (!taken || entry.sent?.stamp !== taken) continue;
        if (entry.sent.names) for (const [name, field] of Object.entries(entry.fields)) entry.sent.names.includes(field.name) && delete entry.fields[name];
        else delete kept[key];
      }
    });
  }

  function show() {
    const here = new Set(forms().map(keyOf));
    const lines = Object.entries(load()).map(([key, entry]) => {
      const line = list.querySelector("template").content.firstElementChild.cloneNode(true);
      const said = Object.values(entry.fields).map((field) => field.said).filter(Boolean);
      line.querySelector("[data-said]").textContent = [here.has(key) ? "" : entry.title, ...said].filter(Boolean).join(" · ").slice(0, 400);
      Object.assign(line.querySelector("a"), { href: entry.page, hidden: here.has(key) });
      line.querySelector("button").addEventListener("click", () => {
        change((kept) => delete kept[key]);
        if (here.has(key)) location.reload();
        else show();
      });
      return line;
    });
    list.replaceChildren(list.querySelector("template"), ...lines);
    list.hidden = !lines.length;
  }

  window.entries = {
    /** What has been changed in a form, in words. */
    describe: (form) => [...fieldsOf(form).values()].filter((field) => valueOf(field) !== shownWith(field)).map(describe).filter(Boolean),

    /** For a form that the outbox has taken over. */
    forget(form) {
      forgetWhatWasSent(stampOf(form));
      show();
    },

    /** A form that concludes something, such as an inspection, waits for all that was entered about it. */
    holdBack(form) {
      const others = Object.entries(load()).filter(([key]) => key !== keyOf(form));
      if (!form.dataset.concludes || !others.some(([key]) => key.startsWith(station.address(form.dataset.concludes)))) return false;
      show();
      list.scrollIntoView();
      station.toast(list.dataset.first);
      return true;
    },
  };

  for (const name of ["input", "change"]) {
    document.addEventListener(name, ({ target: { form } }) => form && stampOf(form) && !restoring && remember(form));
  }
  document.addEventListener(
    "submit",
    ({ target: form, submitter }) => {
      const stamp = stampOf(form);
      if (!stamp) return;
      const names = [...new FormData(form, submitter)].filter(([, value]) => value).map(([name]) => name);
      change((kept) => {
        for (const [key, entry] of Object.entries(kept)) {
          if (key === keyOf(form) || (form.dataset.abandons && key.startsWith(station.address(form.dataset.abandons)))) entry.sent = { stamp };
          // A feeler's button answers the same question as the field beside it.
          else if (entry.subject === subjectOf(form)) entry.sent = { stamp, names };
        }
      });
    },
    true,
  );
  document.addEventListener("htmx:afterRequest", forgetWhatWasTaken);

  // After the pages' own scripts, which may redraw what is put back.
  document.addEventListener("DOMContentLoaded", () => {
    forgetWhatWasTaken();
    const kept = load();
    for (const form of forms()) if (keyOf(form) in kept) restore(form, kept[keyOf(form)]);
    show();
  });
})();
