// An order's page: what each key and each click does.

import { address, closePanel, go, reload, settled, shown, stepZoom } from "./reader.js";
import { cancel, decisions, openForm, pick, saved } from "./review.js";
import { $, $$, choose, complain, download, fragment, news } from "./server.js";

const search = $("#search"), found = $("#found"), pageNumber = $("#page-number"), downloads = $("#downloads");

function stepAmong(items, at, step) {
  return at < 0 ? items.at(step > 0 ? 0 : -1) : items[at + step];
}

function stepFinding(step) {
  const links = $$("#outline [data-finding]");
  const next = stepAmong(links, links.findIndex((link) => link.ariaCurrent), step);
  return next && go(next.hash, true);
}

function stepAmount(step) {
  const amounts = $$("#page .amount");
  const next = stepAmong(amounts, amounts.findIndex(({ dataset }) => dataset.id === shown.figure), step);
  return next && go(`#figure=${next.dataset.id}`, true);
}

function turnTo(page) {
  if ($(`#outline [data-page="${page}"]`)) go(`#page=${page}`, true);
  pageNumber.value = shown.page;
}

const actions = {
  ...decisions,
  nextFinding: () => stepFinding(1),
  previousFinding: () => stepFinding(-1),
  nextAmount: () => stepAmount(1),
  previousAmount: () => stepAmount(-1),
  nextPage: () => turnTo(shown.page + 1),
  previousPage: () => turnTo(shown.page - 1),
  zoomIn: () => stepZoom(1),
  zoomOut: () => stepZoom(-1),
  marks: () => ($("[data-do=marks]").ariaPressed = !$("#page").classList.toggle("bare")),
  side: () => document.body.classList.toggle("side-open"),
  goTo: () => pageNumber.select(),
  help: () => void choose($("#help")),
  close: closePanel,
  find() {
    document.body.classList.add("side-open");
    search.select();
  },
};
const KEYS = {
  j: "nextFinding", k: "previousFinding", ".": "nextAmount", ",": "previousAmount", arrowright: "nextPage",
  arrowleft: "previousPage", c: "confirm", n: "note", d: "dismiss", b: "blame", m: "misread", u: "undo",
  "+": "zoomIn", "=": "zoomIn", "-": "zoomOut", t: "marks", g: "goTo", "/": "find", "?": "help",
};

// An action waits for what is being fetched, so that it applies to what the auditor asked to see.
let queue = Promise.resolve();
function act(name) {
  queue = queue.then(settled).then(() => void Promise.resolve(actions[name]()).catch(complain)).catch(complain);
}

function escape() {
  if (openForm()) return cancel();
  if (downloads.open) return (downloads.open = false);
  if (!search.value && !document.body.classList.contains("side-open")) return closePanel();
  search.value = "";
  found.hidden = true;
  document.body.classList.remove("side-open");
  $("#page").focus();
}

addEventListener("keydown", (event) => {
  if (event.ctrlKey || event.metaKey || event.altKey || $("dialog[open]")) return;
  if (event.key === "Escape") return escape();
  const action = KEYS[event.key?.toLowerCase()];
  if (!action || event.target.matches("input") || (event.repeat && action in decisions)) return;
  event.preventDefault();
  act(action);
});

addEventListener("click", (event) => {
  const [button, figure, link] = ["[data-do]", "[data-name]", "a"].map((selector) => event.target.closest(selector));
  if (link || !downloads.contains(event.target)) downloads.open = false;
  const state = event.target.closest("[data-find]")?.dataset.find;
  if (state) return Object.assign(search, { value: state }).dispatchEvent(new Event("input"));
  if (button) return act(button.dataset.do);
  if (event.ctrlKey || event.metaKey || !(figure || link?.hash || link?.dataset.download)) return;
  event.preventDefault();
  if (link?.dataset.download) download(link, saved());
  else if (!figure) go(link.hash);
  else if (!pick(figure.dataset)) go(`#figure=${figure.dataset.id}`);
});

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

// A refresh or a command may have changed the audit while the window was in the background.
const first = $('#outline [data-finding][data-review=""]') ?? $("#outline [data-finding]");
go(location.hash || first?.hash || "#page=1", true);
let { version } = await news();
addEventListener("focus", async () => {
  const now = await news().catch(() => ({ version }));
  if (now.version !== version) reload().catch(complain);
  version = now.version;
});
