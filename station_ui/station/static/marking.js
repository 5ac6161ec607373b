// Tapping slots and outlining a defect on the picture of a joint.
"use strict";

(() => {
  const STILL_PX = 10;
  const form = document.querySelector("form.marking");
  const svg = form.querySelector("[data-editing] .joint-figure > svg");
  const slots = [...svg.querySelectorAll(".slot")];
  const shape = svg.appendChild(document.createElementNS(svg.namespaceURI, "polygon"));
  const h = svg.dataset.trussFromPicture.split(" ").map(Number);
  let corners = [];
  shape.setAttribute("class", "outlining");

  function inTruss({ x, y }) {
    const w = h[6] * x + h[7] * y + h[8];
    return [(h[0] * x + h[1] * y + h[2]) / w, (h[3] * x + h[4] * y + h[5]) / w];
  }

  const placeOf = (slot) => slot.dataset.at.split(" ").map(Number);

  /** A gloved finger is wider than a slot, so the nearest one is meant, if any lies within half an inch. */
  function slotNear([x, y]) {
    const away = (slot) => Math.hypot(placeOf(slot)[0] - x, placeOf(slot)[1] - y);
    return slots.filter((slot) => away(slot) < 13).sort((one, other) => away(one) - away(other))[0];
  }

  function update() {
    const marked = slots.filter((slot) => slot.dataset.marked);
    form.elements.marking.value = JSON.stringify({
      slots: marked.map((slot) => ({ plate: Number(slot.dataset.plate), at: placeOf(slot), state: slot.dataset.marked })),
      outline: corners.length ? corners.map(inTruss) : null,
    });
    // The first corner alone would draw nothing, so it shows as a small square.
    const dot = svg.viewBox.baseVal.width / 150;
    const drawn = corners.length === 1 ? [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(([x, y]) => ({ x: corners[0].x + x * dot, y: corners[0].y + y * dot })) : corners;
    shape.setAttribute("points", drawn.map(({ x, y }) => `${x},${y}`).join(" "));
    form.querySelector("[data-save]").disabled = !marked.length && corners.length < 3;
    form.querySelector("[data-for-defect]").hidden = form.elements.tool.value !== "defect";
  }

  svg.addEventListener("click", (event) => {
    if (svg.travelled > STILL_PX) return;
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    const tool = form.elements.tool.value;
    const slot = slotNear(inTruss(point));
    if (tool === "defect") corners.push(point);
    else if (slot?.dataset.marked === tool) delete slot.dataset.marked;
    else if (slot) slot.dataset.marked = tool;
    update();
  });
  form.querySelector("[data-clear]").addEventListener("click", () => {
    corners = [];
    update();
  });
  form.addEventListener("change", update);
})();
