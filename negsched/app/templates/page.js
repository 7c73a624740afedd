// Sends what the controls say, and shows the page that comes back. All state is the server's.
const $ = (id) => document.getElementById(id);
const GONE = "negsched does not answer. Start it again, and open the address that it prints.";
const waiting = [];
let isSending = false;
let isBusy = false;
let nextPoll;

// Requests go one at a time. A later one with the same `slot` replaces one that is still waiting.
function send(request) {
  if (request.slot && waiting.at(-1)?.slot === request.slot) waiting.pop();
  waiting.push(request);
  if (!isSending) drain();
}

async function drain() {
  isSending = true;
  clearTimeout(nextPoll);
  let isBehind = false;
  let pause;
  while (waiting.length) {
    const { path, body, query, then } = waiting.shift();
    const began = performance.now();
    if (body) $("page").ariaBusy = "true";
    try {
      const address = `${path}?${new URLSearchParams({ ...query, ...chartState() })}`;
      const answer = await (await ask(address, body && { method: "POST", body })).json();
      // Only the last answer is shown whole: an earlier one would undo what has been typed since.
      if (answer.failed) waiting.length = 0; // What was to follow took it for done.
      if (!waiting.length || waiting[0].follows) show(answer);
      if (answer.left !== null) scrollChart(answer.left);
      then?.();
      isBusy = answer.busy;
      isBehind = Boolean(document.querySelector("[data-behind]"));
      pause = isBehind ? 0 : Math.max(120, 3 * (performance.now() - began));
    } catch (error) {
      complain(error.message);
      pause = 2000;
    }
  }
  if (isBusy || isBehind) nextPoll = setTimeout(refresh, pause);
  isSending = false;
  $("page").ariaBusy = `${isBehind}`;
}

async function ask(address, options) {
  const response = await fetch(address, options).catch(() => Promise.reject(new Error(GONE)));
  if (!response.ok) throw new Error(await response.text());
  complain("");
  return response;
}

function complain(text) {
  $("trouble").textContent = text;
  $("trouble").hidden = !text;
}

const refresh = () => send({ path: "page", slot: "refresh" });
const act = (fields, more) => send({ path: "do", body: JSON.stringify(fields), ...more });

function show({ html }) {
  const fresh = document.createElement("template");
  const view = document.querySelector(".view")?.id;
  fresh.innerHTML = html;
  patchChildren($("page"), fresh.content);
  if (view !== document.querySelector(".view").id) scrollTo(0, 0);
  markChosen();
  const row = document.querySelector(".points .chosen");
  const list = row?.closest(".points");
  if (row && document.activeElement === $("point")) list.scrollTop = row.offsetTop - list.clientHeight / 2;
}

// Changes the page in place, so that focus, scrolling and open menus survive.
function patchChildren(parent, fresh) {
  let old = parent.firstChild;
  for (const node of [...fresh.childNodes]) {
    const kept = node.id ? [...parent.children].find((each) => each.id === node.id) : !old?.id && old;
    if (kept?.nodeName !== node.nodeName) {
      parent.insertBefore(node, old);
      if (node.querySelector?.("#chart")) scrollChart(Number($("chart").dataset.left));
      continue;
    }
    while (old && old !== kept) old = removed(old);
    if (!old) parent.append(kept);
    old = kept.nextSibling;
    patch(kept, node);
  }
  while (old) old = removed(old);
}

function removed(node) {
  const next = node.nextSibling;
  node.remove();
  return next;
}

function patch(old, fresh) {
  if (!(old instanceof Element)) {
    if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
    return;
  }
  const { value, checked } = fresh;
  const isNewValue = old.getAttribute("value") !== fresh.getAttribute("value");
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  if (old.id === "chart") return swapChart(fresh);
  patchChildren(old, fresh);
  const isBeingTyped = (old === document.activeElement || old.form) && (!isNewValue || waiting.length);
  if (old.matches("[type=checkbox], [type=radio]")) old.checked = checked;
  else if (old.matches("input:not([type=file]), select") && !isBeingTyped && old.value !== value) old.value = value;
}

function use(control, fields, more) {
  const then = () => {
    if (control.dataset.then) $(control.dataset.then)?.focus();
    if (control.reset && !$("notice")) control.reset();
  };
  act({ ...control.dataset, ...fields }, { then, ...more });
}

const isHalfTyped = ({ type, validity, value }) => validity.badInput || (type === "datetime-local" && value[0] === "0");

function upload(files, role) {
  const shop = [...files].find((file) => file.name.toLowerCase().endsWith(".toml"));
  const [other, ...more] = [...files].filter((file) => file !== shop);
  if (more.length) return complain("Drop one order book at a time, with or without its shop file.");
  // The shop file goes ahead, so that the book is read only once.
  if (shop) send({ path: "upload", body: shop, query: { role: other ? "ahead" : role, name: shop.name } });
  if (other) send({ path: "upload", body: other, query: { role, name: other.name } });
}

async function download(link) {
  $("downloads").open = false;
  $("page").ariaBusy = "true";
  try {
    const response = await ask(link.href);
    const saver = document.createElement("a");
    saver.download = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
    saver.href = URL.createObjectURL(await response.blob());
    saver.click();
    setTimeout(() => URL.revokeObjectURL(saver.href), 60_000);
  } catch (error) {
    complain(error.message);
  }
  $("page").ariaBusy = "false";
}

document.addEventListener("click", (event) => {
  const button = event.target.closest("button[data-do]");
  const link = event.target.closest("[data-download]");
  const point = event.target.closest("[data-point]");
  if (button) use(button, { value: button.value });
  if (point) act({ do: "point", value: point.dataset.point }, { slot: "point" });
  if (link) {
    event.preventDefault();
    download(link);
  } else if (!event.target.closest(".menu")) $("downloads")?.removeAttribute("open");
});
document.addEventListener("change", ({ target }) => {
  if (target.dataset.role) {
    upload(target.files, target.dataset.role);
    target.value = "";
  } else if (target.dataset.do && target.type !== "range" && !isHalfTyped(target)) {
    use(target, { value: target.type === "checkbox" ? `${target.checked}` : target.value }, { slot: target.id });
  }
});
document.addEventListener("input", ({ target }) => {
  if (target.type === "range") use(target, { value: target.value }, { slot: target.id, follows: true });
});
document.addEventListener("submit", (event) => {
  event.preventDefault();
  use(event.target, Object.fromEntries(new FormData(event.target, event.submitter)));
});
for (const name of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(name, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    $("veil").hidden = name !== "dragover";
    const role = event.target.closest("[data-drop]")?.dataset.drop ?? "orders";
    if (name === "drop") upload(event.dataTransfer.files, role);
  });
}
addEventListener("focus", refresh);
