// Zoom and pan for any <figure data-zoom> holding an SVG: buttons, double tap, pinch, drag, Ctrl + wheel.
"use strict";

(() => {
  const CLOSEST = 12;
  const pointers = new Map();

  const boxOf = (text) => text.split(" ").map(Number);

  function pointIn(svg, x, y) {
    return new DOMPoint(x, y).matrixTransform(svg.getScreenCTM().inverse());
  }

  function show(svg, [x, y, width, height]) {
    const [left, top, fullWidth, fullHeight] = boxOf(svg.dataset.whole);
    const within = (at, size, from, full) => (size >= full ? from - (size - full) / 2 : Math.min(Math.max(at, from), from + full - size));
    svg.setAttribute("viewBox", [within(x, width, left, fullWidth), within(y, height, top, fullHeight), width, height].join(" "));
    // Until it is zoomed in, a finger on the picture scrolls the page.
    svg.classList.toggle("zoomed", width < 0.98 * boxOf(svg.dataset.home)[2]);
  }

  function zoom(svg, factor, about) {
    const [x, y, width, height] = boxOf(svg.getAttribute("viewBox"));
    const [, , fullWidth, fullHeight] = boxOf(svg.dataset.whole);
    const widest = Math.max(fullWidth, (fullHeight * width) / height);
    const scale = Math.min(Math.max(width / factor, fullWidth / CLOSEST), widest) / width;
    about ??= { x: x + width / 2, y: y + height / 2 };
    show(svg, [about.x - (about.x - x) * scale, about.y - (about.y - y) * scale, width * scale, height * scale]);
  }

  const svgOf = (target) => target.closest?.("[data-zoom] > svg");

  document.addEventListener("click", ({ target }) => {
    const button = target.closest("[data-zoom] [data-action]");
    if (!button) return;
    const figure = button.closest("[data-zoom]");
    const svg = figure.querySelector(":scope > svg");
    if (button.dataset.action === "marks") button.setAttribute("aria-pressed", !figure.classList.toggle("bare"));
    else zoom(svg, button.dataset.action === "in" ? 1.6 : 1 / 1.6);
  });

  document.addEventListener("dblclick", (event) => {
    const svg = svgOf(event.target);
    if (!svg || svg.closest("[data-editing]")) return;
    if (svg.classList.contains("zoomed")) show(svg, boxOf(svg.dataset.home));
    else zoom(svg, 2.5, pointIn(svg, event.clientX, event.clientY));
  });

  document.addEventListener(
    "wheel",
    (event) => {
      const svg = svgOf(event.target);
      if (!svg || !event.ctrlKey) return;
      event.preventDefault();
      zoom(svg, Math.exp(-event.deltaY / 200), pointIn(svg, event.clientX, event.clientY));
    },
    { passive: false },
  );

  document.addEventListener("pointerdown", (event) => {
    const svg = svgOf(event.target);
    if (!svg) return;
    svg.travelled = 0;
    pointers.set(event.pointerId, { svg, x: event.clientX, y: event.clientY });
  });

  document.addEventListener("pointermove", (event) => {
    const last = pointers.get(event.pointerId);
    if (!last) return;
    const { svg } = last;
    const other = [...pointers.values()].find((pointer) => pointer !== last && pointer.svg === svg);
    const now = { x: event.clientX, y: event.clientY };
    const apart = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
    svg.travelled += apart(now, last);
    if (other) {
      zoom(svg, (apart(now, other) || 1) / (apart(last, other) || 1), pointIn(svg, other.x, other.y));
    } else if (svg.classList.contains("zoomed") || event.pointerType === "mouse") {
      const [x, y, width, height] = boxOf(svg.getAttribute("viewBox"));
      const from = pointIn(svg, last.x, last.y);
      const to = pointIn(svg, now.x, now.y);
      show(svg, [x + from.x - to.x, y + from.y - to.y, width, height]);
    }
    Object.assign(last, now);
  });

  for (const name of ["pointerup", "pointercancel"]) {
    document.addEventListener(name, (event) => pointers.delete(event.pointerId));
  }
})();
