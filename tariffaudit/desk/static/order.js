// An order's page: what each key and each click does.

import { TypedAhead } from "./notes.js";
import { address, closePanel, go, items, openForm, reload, settled, shown, stepZoom } from "./reader.js";
import { cancel, decisions, forms, pick, ready, saved } from "./review.js";
import { $, $$, choose, complain, download, fragment, news } from "./server.js";

const search = $("#search"), found = $("#found"), pageNumber = $("#page-number"), downloads = $("#downloads");

function stepAmong(all, at, step) {
  return at < 0 ? all.at(step > 0 ? 0 : -1) : all[at + step];
}

function stepFinding(step) {
  const next = stepAmong(items(), items().findIndex((link) => link.ariaCurrent), step);
  if (next) go(next.hash, true);
}

function stepAmount(step) {
  const amounts = $$("#page .amount");
  const next = stepAmong(amounts, amounts.findIndex(({ dataset }) => dataset.id === shown.figure), step);
  if (next) go(`#figure=${next.dataset.id}`, true);
}

function turnTo(page) {
  if ($(`#outline [data-page="${page}"]`)) go(`#page=${page}`, true);
  pageNumber.value = shown.page;
}

// These wait for what is being fetched, so that they start from what the auditor asked to see.
const steps = {
  nextFinding: () => stepFinding(1),
  previousFinding: () => stepFinding(-1),
  nextAmount: () => stepAmount(1),
  previousAmount: () => stepAmount(-1),
  nextPage: () => turnTo(shown.view ? shown.page : shown.page + 1),
  previousPage: () => turnTo(shown.page - 1),
  close: () => void (openForm() ? cancel() : closePanel()),
};
const atOnce = {
  zoomIn: () => stepZoom(1),
  zoomOut: () => stepZoom(-1),
  marks: () => ($("[data-do=marks]").ariaPressed = !$("#page").classList.toggle("bare")),
  side: () => document.body.classList.toggle("side-open"),
  help: () => choose($("#help")),
  cancel,
  goTo() {
    if (shown.view) go(`#page=${shown.page}`);
    pageNumber.select();
  },
  find() {
    document.body.classList.add("side-open");
    search.select();
  },
};
const KEYS = {
  j: "nextFinding", k: "previousFinding", ".": "nextAmount", ",": "previousAmount", arrowright: "nextPage",
  arrowleft: "previousPage", c: "confirm", n: "note", d: "dismiss", b: "blame", f: "flag", m: "misread", u: "undo",
  "+": "zoomIn", "=": "zoomIn", "-": "zoomOut", t: "marks", g: "goTo", "/": "find", "?": "help",
};

let queue = Promise.resolve();
const inTurn = (action) => (queue = queue.then(action).catch(complain));

function act(name) {
  if (name in atOnce) return atOnce[name]();
  if (name in steps) return inTurn(() => settled().then(steps[name]));
  const ahead = name in forms ? new TypedAhead() : null;
  inTurn(() => ready().then(() => (forms[name] ?? decisions[name])(ahead)));
}

function escape() {
  if (openForm()) return cancel();
  if (downloads.open) return (downloads.open = false);
  if (!search.value && !document.body.classList.contains("side-open")) return act("close");
  search.value = "";
  found.hidden = true;
  document.body.classList.remove("side-open");
  $("#page").focus();
}

addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || $("dialog[open]")) return;
  if (event.key === "Escape") return escape();
  if (event.target.matches("select, input:not([type=radio])")) return;
  // A click on the page takes the focus from a note. What is typed next is still meant for it.
  const writing = $("#typing input:not([hidden], .stranded)") ?? openForm()?.note;
  const isText = (event.key?.length === 1 && !(event.key === " " && event.target.matches("button"))) || event.key === "Backspace" || (event.key === "Enter" && event.target.id === "page");
  if (writing && isText && !(event.key === "/" && openForm()?.other)) return writing.focus();
  const action = KEYS[event.key?.toLowerCase()];
  if (!action || (event.target.matches("input") && action !== "find")) return;
  event.preventDefault();
  if (!event.repeat || !(action in decisions || action in forms)) act(action);
});

function clickedDecision(event, button) {
  // The second click of a double click lands on whatever the first one has put in its place.
  if (event.detail > 1) return event.preventDefault();
  const name = button.dataset.do;
  if (name !== "confirm") return name && act(name);
  inTurn(() => ready().then(() => $("[data-do=confirm]")?.dataset.id === button.dataset.id && decisions.confirm()));
}

addEventListener("click", (event) => {
  const [button, figure, link] = ["button", "[data-name]", "a"].map((selector) => event.target.closest(selector));
  if (!downloads.contains(event.target) || link) downloads.open = false;
  if (button?.closest(".actions")) return clickedDecision(event, button);
  if (button?.dataset.find) return Object.assign(search, { value: button.dataset.find }).dispatchEvent(new Event("input"));
  if (button?.dataset.more) return findMore(button);
  if (button?.dataset.do) return act(button.dataset.do);
  if (event.ctrlKey || event.metaKey) return;
  const href = link?.getAttribute("href");
  if (link?.dataset.download) download(withOptions(link), queue.then(saved));
  else if (figure) pick(figure.dataset) || inTurn(() => void go(`#figure=${figure.dataset.id}`));
  else if (href?.startsWith("#")) inTurn(() => void go(href));
  else return;
  event.preventDefault();
});

function withOptions(link) {
  const url = new URL(link.href);
  for (const [name, value] of new FormData($("form", downloads))) if (value.trim()) url.searchParams.set(name, value);
  return { href: url.href, dataset: link.dataset };
}

// A view's form asks for the same view again, with its fields in the address.
function askAgain(event) {
  const form = event.target.closest("form[data-view]");
  if (event.type === "submit") event.preventDefault();
  if (!form || (event.type === "change" && !event.target.matches("select"))) return;
  const fields = [...new FormData(form)].filter(([, value]) => value.trim());
  go(`#${new URLSearchParams([["view", form.dataset.view], ...fields])}`);
}
addEventListener("submit", askAgain);
addEventListener("change", askAgain);

pageNumber.addEventListener("keydown", ({ key }) => {
  if (key !== "Enter") return;
  turnTo(parseInt(pageNumber.value));
  $("#page").focus();
});

search.addEventListener("input", async () => {
  const text = search.value;
  await new Promise((resume) => setTimeout(resume, 150));
  if (text !== search.value) return;
  const html = await fragment(address("search", { text })).catch(complain);
  if (text === search.value) Object.assign(found, { innerHTML: html ?? "", hidden: !text.trim() });
});
search.addEventListener("keydown", ({ key }) => key === "Enter" && $("a", found)?.focus());

async function findMore(button) {
  button.disabled = true;
  const html = await fragment(button.dataset.more).catch(complain);
  if (html && button.isConnected) button.outerHTML = html;
  button.disabled = false;
}

// A refresh or a command may have changed the audit while the window was in the background.
go(location.hash || "#view=brief", true);
let { version } = await news();
addEventListener("focus", async () => {
  const now = await news().catch(() => ({ version }));
  if (now.version !== version) reload().catch(complain);
  version = now.version;
});
