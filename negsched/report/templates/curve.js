// Marks one point in every panel and in the table. It listens on the document, so a curve may come later.
(() => {
  const reveal = (list) => (list.scrollTop = list.querySelector(".chosen")?.offsetTop - list.clientHeight / 2);
  document.querySelectorAll(".curve .points").forEach(reveal);
  const mark = (event, name) => {
    const curve = event.target.closest?.(".curve");
    const point = event.target.closest?.("[data-point]")?.dataset.point;
    if (!curve || (point === undefined && name === "chosen")) return;
    for (const each of curve.querySelectorAll("[data-point]")) each.classList.toggle(name, each.dataset.point === point);
    if (name === "chosen" && event.target.closest("svg")) reveal(curve.querySelector(".points"));
  };
  document.addEventListener("pointerover", (event) => mark(event, "pointed"));
  document.addEventListener("click", (event) => mark(event, "chosen"));
  document.addEventListener("focusin", (event) => mark(event, "chosen"));
})();
