// Rows that are added to and removed from a settings form, and filters that start folded on a phone.
"use strict";

if (matchMedia("(max-width: 760px)").matches) {
  for (const details of document.querySelectorAll("[data-fold-on-phone]")) details.open = false;
}

// Spare rows are already in the form, hidden, so that every row keeps its number.
document.addEventListener("click", ({ target }) => {
  const rows = target.closest("[data-rows]");
  if (!rows) return;
  if (target.closest("[data-remove-row]")) {
    const row = target.closest(".entry");
    row.querySelector("input").value = "";
    row.hidden = true;
  }
  if (target.closest("[data-add-row]")) {
    const shown = [...rows.querySelectorAll(".entry:not([hidden])")].at(-1);
    const spare = shown?.nextElementSibling.matches(".entry") ? shown.nextElementSibling : rows.querySelector(".entry[hidden]");
    spare.hidden = false;
    spare.querySelector("input").focus();
  }
  rows.querySelector("[data-add-row]").disabled = !rows.querySelector(".entry[hidden]");
});
