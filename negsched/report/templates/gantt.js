// The chart is complete without this script. It adds the switches and quicker hover details.
// It listens on the document and holds no times, so the chart may be replaced at any moment.
"use strict";
(() => {
  document.documentElement.classList.add("scripted");
  let hovered = null;

  function setSwitch(gantt, name, value) {
    const scroller = gantt.querySelector(".scroller");
    const names = gantt.querySelector("[data-panel]:last-child .name").offsetWidth;
    const half = (scroller.clientWidth - names) / 2;
    const middle = scroller.scrollLeft && (scroller.scrollLeft + half) / (scroller.scrollWidth - names);
    gantt.dataset[name] = value;
    if (middle) scroller.scrollLeft = middle * (scroller.scrollWidth - names) - half;
    for (const button of gantt.querySelectorAll(`[data-switch="${name}"] button`)) {
      button.setAttribute("aria-pressed", button.value === value);
    }
  }

  function choose(bar) {
    if (bar === (hovered?.bar ?? null)) return;
    if (hovered) {
      hovered.bar.append(hovered.title);
      for (const each of hovered.marked) each.classList.remove("chosen");
      hovered.tip.hidden = true;
    }
    hovered = null;
    if (!bar) return;
    const gantt = bar.closest(".gantt");
    // The bar's own title is taken out while ours shows, or the browser would show both.
    const title = bar.removeChild(bar.querySelector("title"));
    const marked = "job" in bar.dataset ? gantt.querySelectorAll(`[data-job="${bar.dataset.job}"]`) : [bar];
    for (const each of marked) each.classList.add("chosen");
    hovered = { bar, title, marked, tip: gantt.querySelector("#tip") };
    hovered.tip.textContent = title.textContent;
    hovered.tip.hidden = false;
  }

  function follow(event) {
    choose(event.target.closest?.(".gantt .bar") ?? null);
    if (!hovered) return;
    const { tip } = hovered;
    const below = event.clientY + 18 + tip.offsetHeight < innerHeight;
    const room = document.documentElement.clientWidth - tip.offsetWidth - 8;
    tip.style.left = `${Math.max(4, Math.min(event.clientX + 12, room))}px`;
    tip.style.top = `${below ? event.clientY + 18 : event.clientY - tip.offsetHeight - 12}px`;
  }

  const setAll = (charts, name, value) =>
    document.querySelectorAll(charts).forEach((gantt) => setSwitch(gantt, name, value));

  document.addEventListener("pointermove", follow);
  document.addEventListener("pointerdown", follow);
  document.addEventListener("scroll", () => choose(null), true);
  document.addEventListener("click", ({ target }) => {
    const group = target.closest(".gantt button")?.parentNode;
    if (group?.dataset.switch) setSwitch(group.closest(".gantt"), group.dataset.switch, target.value);
  });
  document.addEventListener("DOMContentLoaded", () => setAll(".gantt.tall", "show", "After"));
  addEventListener("beforeprint", () => setAll(".gantt", "zoom", "1"));
})();
