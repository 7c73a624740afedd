// The page is complete without this script. It adds searching, sorting and a choice of day.
"use strict";

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);

// Returns the function that shows the rows again. Only a page of them is laid out, which keeps a long table quick.
function enableSearch(body) {
  const page = Number(body.dataset.page);
  let limit = page;

  function refresh() {
    const wanted = byId("find").value.trim().toLowerCase();
    const lateOnly = byId("late-only")?.checked;
    const matches = (row) => all(".words", row).some((cell) => cell.textContent.toLowerCase().includes(wanted));
    const rows = [...body.rows];
    let found = 0;
    for (const row of rows) {
      const kept = (!lateOnly || row.classList.contains("is-late")) && (!wanted || matches(row));
      row.classList.toggle("beyond", !kept || ++found > limit);
    }
    byId("shown").value = found < rows.length ? `${found} of ${rows.length}` : "";
    byId("more").hidden = found <= limit;
  }

  byId("find").addEventListener("input", refresh);
  byId("late-only")?.addEventListener("change", refresh);
  byId("more").querySelector("button").addEventListener("click", () => {
    limit *= 3;
    refresh();
  });
  return refresh;
}

function enableSorting(rows, refresh) {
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
        return [figure ? Number(text.replace(/[^-\d.]/g, "")) : text, row];
      });
      keyed.sort(([a], [b]) => sign * (figure ? a - b : collator.compare(a, b)));
      rows[0].parentNode.replaceChildren(...keyed.map(([, row]) => row));
      refresh();
      document.getElementById("sorted").textContent = `sorted by “${heading.textContent}”`;
    });
  });
}

function enableDays(choice) {
  choice?.addEventListener("change", () => {
    for (const machine of all("#dispatch details")) {
      const days = all(".day", machine);
      for (const day of days) day.hidden = Boolean(choice.value) && day.dataset.day !== choice.value;
      machine.hidden = days.every((day) => day.hidden);
      machine.open = Boolean(choice.value) || machine.hasAttribute("data-open");
    }
  });
}

const body = document.querySelector("#jobs tbody");
enableSorting([...body.rows], enableSearch(body));
enableDays(byId("day"));
