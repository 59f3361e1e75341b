// Sends what the user does to the server, and shows the screen that comes back.
// The server holds the tab's work and does all arithmetic. The browser stores only the tab's key.
//
//   data-action    sends the control's name and value; data-live, while it is still being typed
//   data-repeats   a button that acts on each click of a double click
//   data-paste     sends cells pasted from a spreadsheet; with a column, names that column's fields from here
//   data-go        the screen to go to afterwards
//   data-query     puts the control's value in the address
//   data-upload    sends a file
//   data-download  saves a document
//   data-load      a slow part of a screen, fetched after the rest

import { morph, TYPED } from "./morph.js";

const [screen, busy, trouble, stopped, restarted] = ["screen", "busy", "trouble", "stopped", "restarted"].map((id) =>
  document.getElementById(id),
);
const PAUSE = 450; // milliseconds without a key, before what is typed is sent
const HEARTBEAT = 2000;
let tab = sessionStorage.getItem("tab") ?? "";
let queue = Promise.resolve();
let waiting = 0;
let shown = null;
let typing = null; // the field that has been typed in and not yet left
let unsent = null; // the same, until what it holds is sent
let begun = null; // the same, once some of that has been sent
let pause = 0;
const tasks = [];
const pressed = new Set();

class Refusal extends Error {
  constructor(faults) {
    super();
    this.faults = faults;
  }
}

async function ask(path, options = {}) {
  const answer = await fetch(path, { ...options, headers: { "X-Tab": tab } }).catch(() => null);
  // Another run on the same port has another token.
  stopped.hidden = answer !== null && answer.status !== 401;
  restarted.hidden = answer?.status !== 410;
  if (!stopped.hidden || !restarted.hidden) throw new Refusal([]);
  if (!answer.ok) throw new Refusal((await answer.json()).faults);
  return answer;
}

function report(error) {
  if (!(error instanceof Refusal)) throw error;
  const items = error.faults.slice(0, 50).map(({ place, cause, remedy }) => {
    const [item, lead] = ["li", "b"].map((name) => document.createElement(name));
    lead.textContent = place && `${place}: `;
    item.append(lead, `${cause.replace(/\.$/, "")}. ${remedy}`);
    return item;
  });
  // Of several files that were dropped together, each may be refused.
  const list = trouble.querySelector("ul");
  list.replaceChildren(...(trouble.hidden ? [] : list.children), ...items);
  trouble.hidden = !list.children.length;
}

// Says what is under way, for as long as it is.
async function during(label, work) {
  const task = { label };
  const tell = () => {
    busy.hidden = !tasks.length;
    busy.querySelector("span").textContent = tasks[0]?.label ?? "";
    busy.querySelector("progress").removeAttribute("value");
    screen.setAttribute("aria-busy", tasks.length > 0);
  };
  tasks.push(task);
  tell();
  try {
    await work();
  } catch (error) {
    report(error);
  } finally {
    tasks.splice(tasks.indexOf(task), 1);
    tell();
  }
}

// Changes reach the server in the order they were made, and the screen is drawn after the last.
function inTurn(label, work = async () => {}) {
  const earlier = queue;
  waiting += 1;
  queue = during(label, async () => {
    await earlier.catch(() => {});
    await work()
      .finally(() => (waiting -= 1))
      .catch(report);
    if (!waiting) await draw();
  });
  return queue;
}

function here() {
  const [, name = "company", query = ""] = location.hash.match(/^#\/(\w+)\??(.*)/) ?? [];
  return { name, query };
}

async function draw() {
  const { name, query } = here();
  const html = await (await ask(`/screens/${name}?${query}`)).text();
  if (waiting) return;
  const place = `${name}?${query.replace(/(^|&)(find|only)=[^&]*/g, "")}`;
  const [isFirst, hasMoved] = [shown === null, shown !== place];
  const [hadFocus, focused] = [screen.contains(document.activeElement), document.activeElement];
  if (!shown?.startsWith(`${name}?`)) screen.replaceChildren();
  morph(screen, html, typing);
  shown = place;
  const main = screen.querySelector("main");
  document.title = `${main.dataset.title} · rbcrules`;
  if (hasMoved) scrollTo(0, history.state?.top ?? 0);
  for (const cell of hasMoved ? screen.querySelectorAll("[data-reveal]") : []) {
    const box = cell.closest(".scroll");
    box.scrollTo(cell.offsetLeft + cell.offsetWidth - box.clientWidth, cell.offsetTop - box.clientHeight / 2);
  }
  const isLost = hadFocus && !focused.isConnected;
  if (!isFirst && (isLost || (hasMoved && !focused.closest(".stays")))) {
    main.querySelector("h1").focus({ preventScroll: true });
  }
  for (const part of screen.querySelectorAll("[data-load]:not([data-loaded])")) {
    part.dataset.loaded = "yes";
    during("Calculating", async () => {
      morph(part, await (await ask(`/screens/${part.dataset.load}`)).text());
    });
  }
}

function go(address) {
  if (address && address !== location.hash) history.pushState(null, "", address);
}

function act(control, { name = control.name, value = control.value, keepalive = false } = {}) {
  const { action, go: address, busy: label = "Calculating" } = control.dataset;
  const body = JSON.stringify({ name, value: control.type === "checkbox" && !control.checked ? "" : value });
  const path = `/actions/${action}${control === begun ? "?more" : ""}`;
  const send = () => ask(path, { method: "POST", body, keepalive });
  begun = control === typing ? control : null;
  if (control === unsent) unsent = null;
  if (keepalive) return send().catch(() => {});
  trouble.hidden = true;
  return inTurn(label, async () => {
    const next = (await (await send()).json()).go || address;
    go(next);
    if (next) scrollTo(0, 0);
  });
}

// What is being typed belongs to the work as it is now, so it goes before any other change.
function finishTyping() {
  if (unsent) act(unsent);
  typing = begun = null;
}

async function press(button) {
  if (pressed.has(button) && !("repeats" in button.dataset)) return;
  finishTyping();
  pressed.add(button);
  await act(button);
  pressed.delete(button);
}

function search(control) {
  const { name, query } = here();
  const terms = new URLSearchParams(query);
  terms.set(control.dataset.query, control.value);
  if (!control.value) terms.delete(control.dataset.query);
  history.replaceState(null, "", `#/${name}?${terms}`);
  inTurn("Looking");
}

function upload(control, files) {
  finishTyping();
  const [kind, name] = [control.dataset.upload, control.getAttribute("name") ?? ""];
  trouble.hidden = true;
  // A company must be open before the holdings that were dropped with it, which are the larger.
  const rank = (file) => (/\.pdf$/i.test(file.name) ? 0 : file.size);
  const inOrder = [...files].sort((a, b) => rank(a) - rank(b));
  for (const file of inOrder) {
    inTurn(`Reading ${file.name}`, async () => {
      const { mostBytes, cause, remedy } = document.body.dataset;
      if (file.size > mostBytes) throw new Refusal([{ place: file.name, cause, remedy }]);
      const body = await file.arrayBuffer().catch(() => {
        throw new Refusal([{ place: file.name, cause: "it cannot be opened", remedy: "Choose a file that you may read." }]);
      });
      const terms = new URLSearchParams({ name, file: file.name });
      const path = `/uploads/${kind}?${terms}${file === inOrder.at(-1) ? "" : "&more"}`;
      const watching = setInterval(listen, 250);
      const answer = await ask(path, { method: "POST", body }).finally(() => clearInterval(watching));
      go((await answer.json()).go);
    });
  }
  control.value = "";
}

function closeMenu() {
  const menu = document.querySelector("details.menu[open]");
  menu?.removeAttribute("open");
  menu?.querySelector("summary").focus();
}

function download(control) {
  const path = `/downloads/${control.dataset.download}`;
  trouble.hidden = true;
  closeMenu();
  finishTyping();
  during("Writing the document", async () => {
    await queue;
    const answer = await ask(path);
    const link = document.createElement("a");
    link.download = answer.headers.get("Content-Disposition").match(/"(.*)"/)[1];
    link.href = URL.createObjectURL(await answer.blob());
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    if (screen.querySelector("[data-unsaved]")) inTurn("Opening");
  });
}

async function listen() {
  const answer = await ask("/tab").catch(() => null);
  const { progress } = (await answer?.json()) ?? {};
  if (progress && tasks.length) {
    const [done, total] = progress;
    Object.assign(busy.querySelector("progress"), { max: total, value: done });
    busy.querySelector("span").textContent = `${tasks[0].label}: page ${done} of ${total}`;
  }
}

// A duplicated tab arrives with its original's key, whose lock the original still holds.
async function openTab() {
  const hold = (key) =>
    new Promise((resolve) => {
      navigator.locks.request(`tab ${key}`, { ifAvailable: true }, (lock) => {
        resolve(lock !== null);
        return lock && new Promise(() => {});
      });
    });
  const isCopy = tab && !(await hold(tab));
  tab = (await (await ask(isCopy ? "/tab?copy" : "/tab", { method: "POST" })).json()).tab;
  sessionStorage.setItem("tab", tab);
  await hold(tab);
}

function selectLine(box, number) {
  const lines = box.value.split("\n");
  const start = lines.slice(0, number - 1).join("\n").length + Number(number > 1);
  box.setSelectionRange(start, start + (lines[number - 1] ?? "").length);
  box.scrollTop = (box.scrollHeight * (number - 4)) / lines.length;
}

document.addEventListener("input", ({ target }) => {
  if (!target.matches(TYPED)) return;
  clearTimeout(pause);
  typing = target;
  if (target.dataset.action) unsent = target;
  if (target.dataset.query) pause = setTimeout(() => target.isConnected && search(target), PAUSE / 2);
  if ("live" in target.dataset) pause = setTimeout(() => unsent && act(unsent), PAUSE);
});

document.addEventListener("change", ({ target }) => {
  if (target.matches(TYPED)) finishTyping();
  else if (target.dataset.action) act(target);
  else if (target.dataset.upload) upload(target, target.files);
  else if (target.matches("select[data-query]")) search(target);
});

// A field that was typed in and then put back as it was has no change to report.
document.addEventListener("focusout", ({ target }) => target === typing && !unsent && finishTyping());

document.addEventListener("paste", (event) => {
  const { target } = event;
  const value = event.clipboardData.getData("text/plain");
  if (!target.matches("input[data-action]") || !/[\t\n]/.test(value.replace(/\r?\n$/, ""))) return;
  event.preventDefault();
  // The browser would part the cells with spaces, and 125 350 reads as one amount.
  if (!("paste" in target.dataset)) return void document.execCommand("insertText", false, value.trim().replace(/[\t\r\n]+/g, "; "));
  const fields = [...target.closest("table").querySelectorAll(`[data-paste="${target.dataset.paste}"]`)];
  const below = target.dataset.paste ? fields.slice(fields.indexOf(target)) : [target];
  typing = unsent = begun = null;
  act(target, { name: below.map((field) => field.name).join(), value });
});

document.addEventListener("click", (event) => {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    menu.open = menu.contains(event.target);
  }
  const control = event.target.closest("button, a");
  const address = control?.getAttribute("href") ?? "";
  // The second click of a double click may land on whatever the first one brought there.
  if (control && event.detail > 1 && !("repeats" in control.dataset)) return event.preventDefault();
  if (control?.dataset.action) press(control);
  else if (control?.id === "reload") location.reload();
  else if (control?.dataset.download) download(control);
  else if (control?.id === "dismiss") trouble.hidden = true;
  else if (address.startsWith("#/")) history.replaceState({ top: scrollY }, "");
  else if (address.startsWith("#")) {
    // The address names the screen, so a link within a screen must leave it alone.
    event.preventDefault();
    const target = document.getElementById(address.slice(1));
    if (target?.matches("details")) target.open = true;
    if (target && !target.matches(TYPED)) target.tabIndex = -1;
    target?.focus({ preventScroll: true });
    target?.scrollIntoView({ block: "start" });
    if (control.dataset.line) selectLine(target, Number(control.dataset.line));
  }
});

document.addEventListener("keydown", (event) => {
  const key = event.key?.toLowerCase();
  if (key === "escape") {
    trouble.hidden = true;
    closeMenu();
  } else if (key === "enter" && event.repeat && event.target.matches("button")) {
    event.preventDefault();
  } else if ((event.ctrlKey || event.metaKey) && !event.altKey && ["z", "y"].includes(key) && event.target !== typing) {
    event.preventDefault();
    press(document.getElementById(key === "y" || event.shiftKey ? "redo" : "undo"));
  }
});

document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  const anywhere = { getAttribute: () => "", dataset: { upload: "company" } };
  upload(screen.querySelector("[data-drop]") ?? anywhere, event.dataTransfer.files);
});

addEventListener("hashchange", () => {
  trouble.hidden = true;
  finishTyping();
  inTurn("Opening");
});
addEventListener("beforeunload", (event) => {
  const isLive = stopped.hidden && restarted.hidden;
  if (isLive && screen.querySelector(unsent ? "[data-unsaved], [data-not-saving]" : "[data-unsaved]")) event.preventDefault();
  if (unsent) act(unsent, { keepalive: true });
});

history.scrollRestoration = "manual";
inTurn("Opening", openTab);
setInterval(listen, HEARTBEAT);
