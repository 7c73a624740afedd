// The page is complete without this script. It adds zoom, quicker hover details, searching and sorting.
"use strict";

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const gantt = document.querySelector(".gantt");
const scroller = gantt.querySelector(".scroller");

function setZoom(zoom) {
  const middle = (scroller.scrollLeft + scroller.clientWidth / 2) / scroller.scrollWidth;
  const atStart = scroller.scrollLeft === 0;
  gantt.dataset.zoom = zoom;
  if (!atStart) scroller.scrollLeft = middle * scroller.scrollWidth - scroller.clientWidth / 2;
  for (const button of all(".zoom button")) button.setAttribute("aria-pressed", button.value === zoom);
}

function enableZoom() {
  for (const button of all(".zoom button")) button.addEventListener("click", () => setZoom(button.value));
  addEventListener("beforeprint", () => setZoom("1"));
}

function enableDetails() {
  const tip = document.getElementById("tip");
  let current = null;
  let title = null;
  let marked = [];

  function choose(bar) {
    if (bar === current) return;
    // The bar's own title is taken out while ours shows, or the browser would show both.
    current?.append(title);
    for (const each of marked) each.classList.remove("chosen");
    current = bar;
    tip.hidden = !bar;
    if (!bar) return;
    title = bar.removeChild(bar.querySelector("title"));
    tip.textContent = title.textContent;
    marked = "job" in bar.dataset ? all(`.bar[data-job="${bar.dataset.job}"]`, gantt) : [bar];
    for (const each of marked) each.classList.add("chosen");
  }

  function follow(event) {
    choose(event.target.closest(".bar"));
    const below = event.clientY + 18 + tip.offsetHeight < innerHeight;
    const room = document.documentElement.clientWidth - tip.offsetWidth - 8;
    tip.style.left = `${Math.max(4, Math.min(event.clientX + 12, room))}px`;
    tip.style.top = `${below ? event.clientY + 18 : event.clientY - tip.offsetHeight - 12}px`;
  }

  scroller.addEventListener("pointermove", follow);
  scroller.addEventListener("pointerdown", follow);
  scroller.addEventListener("mouseleave", () => choose(null));
}

function enableSearch(rows) {
  const find = document.getElementById("find");
  const lateOnly = document.getElementById("late-only");

  function filter() {
    const wanted = find.value.trim().toLowerCase();
    const matches = (row) => all(".words", row).some((cell) => cell.textContent.toLowerCase().includes(wanted));
    for (const row of rows) {
      row.hidden = (lateOnly?.checked && !row.classList.contains("is-late")) || (wanted && !matches(row));
    }
    const shown = rows.filter((row) => !row.hidden).length;
    document.getElementById("shown").value = shown < rows.length ? `${shown} of ${rows.length}` : "";
  }

  find.addEventListener("input", filter);
  lateOnly?.addEventListener("change", filter);
}

function enableSorting(rows) {
  const headings = all('#jobs th[scope="col"]');
  const collator = new Intl.Collator(undefined, { numeric: true });
  headings.forEach((heading, column) => {
    heading.addEventListener("keydown", (event) => event.key === "Enter" && heading.click());
    heading.addEventListener("click", () => {
      const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      for (const each of headings) each.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      const figure = heading.classList.contains("figure");
      const keyed = rows.map((row) => {
        const text = row.cells[column].textContent;
        return [figure ? Number(text.replaceAll(",", "")) : text, row];
      });
      keyed.sort(([a], [b]) => sign * (figure ? a - b : collator.compare(a, b)));
      rows[0].parentNode.replaceChildren(...keyed.map(([, row]) => row));
      document.getElementById("sorted").textContent = `sorted by “${heading.textContent}”`;
    });
  });
}

const rows = all("#jobs tbody tr");
enableZoom();
enableDetails();
enableSearch(rows);
enableSorting(rows);
for (const controls of all(".controls")) controls.hidden = false;
