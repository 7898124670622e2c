// What is on show: the page, the figure or finding chosen, and the outline.
// The address's fragment names it (#page=3, #figure=ID, #finding=ID), so Back works.

import { $, $$, complain, fragment } from "./server.js";

const name = new URLSearchParams(location.search).get("document");
const viewer = $("#page"), panel = $("#panel");
const ZOOMS = [0.6, 0.8, 1, 1.25, 1.6, 2, 2.6, 3.4, 4.5];
let zoom = ZOOMS.indexOf(1), pageTurn = 0, panelTurn = 0, showing = Promise.resolve();

export const shown = { page: 0, figure: "", finding: "", seen: "" };
export const address = (part, query = {}) => `/order/${part}?${new URLSearchParams({ document: name, ...query })}`;
const pageCount = () => $$("#outline [data-page]").length;

export async function settled() {
  for (let awaited; awaited !== showing; ) await (awaited = showing);
}

// Of several requests under way, only the last one asked for is shown.
export async function showPage(number, again = false) {
  number = Math.min(Math.max(number, 1), pageCount());
  if (number === shown.page && !again) return;
  const turn = ++pageTurn, moved = number !== shown.page;
  shown.page = $("#page-number").value = number;
  point("[data-page]", (link) => link.dataset.page === String(number));
  fetchPicture(number);
  try {
    const html = await fragment(address("page", { page: number }));
    if (turn !== pageTurn) return;
    viewer.innerHTML = html;
  } catch (error) {
    if (turn === pageTurn) viewer.replaceChildren(Object.assign(document.createElement("p"), { className: "notice", textContent: error.message }));
  }
  if (moved) viewer.scrollTop = 0;
  highlight();
  $(".drawn img", viewer)?.addEventListener("load", () => fetchPicture(number + 1));
}

// Ahead of its fragment, which then finds it in the browser's cache.
function fetchPicture(number) {
  if (viewer.dataset.picture && number <= pageCount()) new Image().src = viewer.dataset.picture + number;
}

function point(selector, isCurrent) {
  for (const link of $$(`#outline ${selector}`)) {
    link.ariaCurrent = isCurrent(link) ? "true" : null;
    if (link.ariaCurrent) link.scrollIntoView({ block: "nearest" });
  }
}

// Marks the chosen figure, and those of the relation pointed at, or else of the first.
export function highlight(link = $("[data-related]", panel)) {
  const related = link?.dataset.related.split(" ") ?? [];
  for (const amount of $$(".amount", viewer)) {
    amount.classList.toggle("chosen", amount.dataset.id === shown.figure);
    amount.classList.toggle("related", related.includes(amount.dataset.id));
  }
}

export function reveal(amount = $(".chosen", viewer)) {
  if (!amount) return;
  const [own, frame] = [amount, viewer].map((node) => node.getBoundingClientRect());
  const inSight = own.top > frame.top + 70 && own.bottom < frame.bottom - 40 && own.left > frame.left && own.right < frame.right - 10;
  if (!inSight) amount.scrollIntoView({ block: "center", inline: "center" });
}

async function showPanel(query, turnToIt) {
  const turn = ++panelTurn;
  const html = query ? await fragment(address("panel", query)) : $("#hint").innerHTML;
  if (turn !== panelTurn) return;
  const scrolled = $(".evidence", panel)?.scrollTop;
  panel.innerHTML = html;
  if (!turnToIt) $(".evidence", panel)?.scrollTo(0, scrolled);
  const { page, figure = "", finding = "", seen = "" } = $("article", panel)?.dataset ?? {};
  Object.assign(shown, { figure, finding, seen });
  point("[data-finding]", (link) => link.dataset.finding === finding);
  if (page && turnToIt) await showPage(Number(page));
  highlight();
  if (turnToIt) reveal();
}

async function follow() {
  const { page, ...wanted } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  document.body.classList.remove("side-open");
  try {
    if (wanted.finding || wanted.figure) return await showPanel(wanted, true);
  } catch (error) {
    complain(error);
  }
  // The panel stays while pages are turned, so that a figure to blame can be looked for.
  if (!page || !shown.figure) await showPanel(null);
  await showPage(Number(page) || shown.page || 1);
}

export function go(hash, replace = false) {
  history[replace ? "replaceState" : "pushState"](null, "", hash);
  return (showing = follow());
}

export function closePanel() {
  shown.figure = "";
  return go(`#page=${shown.page}`, true);
}

// After a review, or a run elsewhere. A form that is being filled in is left alone.
export async function reload() {
  const scrolled = $$("#outline ol, #outline .map").map((list) => list.scrollTop);
  $("#outline").innerHTML = await fragment(address("outline"));
  $$("#outline ol, #outline .map").forEach((list, at) => (list.scrollTop = scrolled[at]));
  await settled();
  point("[data-finding]", (link) => link.dataset.finding === shown.finding);
  if (shown.figure && !$("form:not([hidden])", panel)) {
    const stands = $("#outline [data-finding][aria-current]");
    showing = showPanel(stands ? { finding: shown.finding } : { figure: shown.figure }).catch(() => showPanel(null));
    await showing;
  }
  await showPage(shown.page, true);
}

export function stepZoom(step) {
  zoom = Math.min(Math.max(zoom + step, 0), ZOOMS.length - 1);
  viewer.style.setProperty("--zoom", ZOOMS[zoom]);
  reveal();
}

addEventListener("popstate", () => (showing = follow()));
panel.addEventListener("mouseover", ({ target }) => highlight(target.closest("[data-related]") ?? undefined));
