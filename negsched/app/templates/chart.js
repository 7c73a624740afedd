// Choosing and dragging jobs. It names bars and keys to the server, which works out every time and cost.
const LEAST_DRAG = 5;
const EDGE = 40;
const EDITABLE = "#chart[data-editable] [data-panel]:not([data-panel='Before'])";
const scroller = () => document.querySelector("#chart .scroller");
const axisWidth = () => scroller().scrollWidth - scroller().querySelector("[data-panel]:last-child .name").offsetWidth;
let drag = null;
let stillness;

function chartState() {
  const room = { width: innerWidth, height: innerHeight };
  return scroller() ? { ...room, chart: $("chart").dataset.key, left: scroller().scrollLeft / axisWidth() } : room;
}

function scrollChart(left) {
  if (scroller() && (left || scroller().scrollLeft)) scroller().scrollLeft = left * axisWidth();
}

function swapChart(fresh) {
  if (!fresh.firstChild) return;
  const { scrollLeft, scrollTop } = scroller();
  endDrag();
  $("chart").replaceChildren(...fresh.childNodes);
  if (scrollLeft || scrollTop) Object.assign(scroller(), { scrollLeft, scrollTop });
}

// An outline is drawn last, or the next bar would cover half of it.
function markChosen() {
  for (const outline of document.querySelectorAll(".picked")) outline.remove();
  const { job, side } = $("chart")?.dataset ?? {};
  for (const bar of job ? $("chart").querySelectorAll(`.bar[data-job="${job}"]`) : []) {
    const outline = bar.parentNode.appendChild(bar.cloneNode());
    outline.setAttribute("class", sideOf(bar) === Number(side) ? "picked active" : "picked");
    delete outline.dataset.job;
  }
  scroller()?.removeAttribute("tabindex");
}

const sideOf = (bar) => Math.min(bar.dataset.firm, 1);
const jobOf = (bar) => bar.dataset.job ?? bar.dataset.first;

// Finds the gap under the pointer, in the nearest lane of the dragged job's own firm.
function gapAt(x, y) {
  const lanes = [...drag.bar.parentNode.querySelectorAll(".track")];
  const distance = (lane) => Math.abs(lane.getBoundingClientRect().y + lane.getBoundingClientRect().height / 2 - y);
  const lane = lanes.reduce((best, each) => (distance(each) < distance(best) ? each : best));
  const bars = [...drag.bar.parentNode.querySelectorAll(`.bar[data-machine="${lane.dataset.machine}"]`)];
  const next = bars.find((bar) => (({ left, right }) => left + right > 2 * x)(bar.getBoundingClientRect()));
  const bar = next ?? bars.at(-1) ?? drag.bar;
  const edge = bar.getBoundingClientRect()[next ? "left" : "right"];
  return { place: { [next ? "before" : "after"]: jobOf(bar) }, edge, lane: lane.getBoundingClientRect() };
}

function floating(id) {
  return $(id) ?? document.body.appendChild(Object.assign(document.createElement("div"), { id }));
}

function followDrag() {
  const { x, y, bar, grip } = drag;
  const { width, height } = bar.getBoundingClientRect();
  drag.gap = gapAt(x, y);
  const top = drag.gap.lane.top;
  const shown = Math.min(Math.max(width, 8), 160);
  floating("ghost").style.cssText = `left:${x - grip * shown}px;top:${top}px;width:${shown}px;height:${height}px`;
  floating("caret").style.cssText = `left:${drag.gap.edge}px;top:${top - 6}px;height:${height + 12}px`;
  bar.classList.add("lifted");
  document.body.classList.add("dragging");
}

function scrollAtEdge() {
  if (!drag) return;
  const { left, right } = scroller().getBoundingClientRect();
  const names = scroller().scrollWidth - axisWidth();
  const step = drag.x > right - EDGE ? 14 : drag.x < left + names + EDGE ? -14 : 0;
  if (step && drag.gap) {
    scroller().scrollLeft += step;
    followDrag();
  }
  requestAnimationFrame(scrollAtEdge);
}

function endDrag() {
  drag?.bar.classList.remove("lifted");
  document.body.classList.remove("dragging");
  for (const id of ["ghost", "caret"]) $(id)?.remove();
  drag = null;
}

document.addEventListener("pointerdown", (event) => {
  const bar = event.button === 0 && event.target.closest(`${EDITABLE} .bar`);
  if (!bar) return;
  const { left, width } = bar.getBoundingClientRect();
  drag = { bar, from: event.clientX, x: event.clientX, y: event.clientY, grip: (event.clientX - left) / width };
  requestAnimationFrame(scrollAtEdge);
});
document.addEventListener("pointermove", (event) => {
  if (!drag) return;
  const isFar = Math.abs(event.clientX - drag.from) >= LEAST_DRAG || Math.abs(event.clientY - drag.y) > 20;
  if (!drag.gap && !isFar) return;
  Object.assign(drag, { x: event.clientX, y: event.clientY });
  followDrag();
});
document.addEventListener("pointerup", () => {
  if (!drag) return;
  const { bar, gap } = drag;
  endDrag();
  act({ do: gap ? "move" : "select", job: jobOf(bar), side: sideOf(bar), ...gap?.place });
  $("chart").focus({ preventScroll: true });
});
document.addEventListener("pointercancel", endDrag);

document.addEventListener("keydown", (event) => {
  const key = event.key.toLowerCase();
  const step = { arrowleft: "earlier", arrowright: "later" }[key];
  const side = { arrowup: "0", arrowdown: "1" }[key];
  let fields = null;
  const isTyping = event.target.matches("input:not([type=range], [type=checkbox]), select");
  if (isTyping || !document.querySelector("#chart[data-editable]")) return;
  if (event.ctrlKey || event.metaKey) {
    if (key === "z" || key === "y") fields = { do: key === "y" || event.shiftKey ? "redo" : "undo" };
  } else if (key === "escape") {
    if (drag) endDrag();
    else fields = { do: "select" };
  } else if (event.target.closest("#chart") && !event.altKey && (step || side)) {
    fields = { do: step && event.shiftKey ? "move" : "select", step, side };
  }
  if (!fields) return;
  event.preventDefault();
  if (!(event.repeat && waiting.length)) act(fields, { follows: true });
});

function refreshOnceStill() {
  clearTimeout(stillness);
  stillness = setTimeout(refresh, 120);
}

document.addEventListener("scroll", ({ target }) => target === scroller() && !drag && refreshOnceStill(), true);
addEventListener("resize", refreshOnceStill);

refresh();
