// The on-screen PIN pad.
"use strict";

document.querySelector(".pin-pad")?.addEventListener("click", ({ target }) => {
  const digit = target.closest("[data-digit]")?.dataset.digit;
  const field = document.querySelector("input[name=secret]");
  if (digit !== undefined) field.value = digit ? field.value + digit : field.value.slice(0, -1);
});
