// What is on show: a page or a view of the whole order, the figure or finding chosen, and the outline.
// The address's fragment names it (#page=3, #figure=ID, #finding=ID, #view=brief), so Back works.

import { $, $$, complain, fragment } from "./server.js";

export const name = new URLSearchParams(location.search).get("document");
const viewer = $("#page"), panel = $("#panel");
const ZOOMS = [0.6, 0.8, 1, 1.25, 1.6, 2, 2.6, 3.4, 4.5];
let zoom = ZOOMS.indexOf(1), viewerTurn = 0, panelTurn = 0, outlineTurn = 0, showing = Promise.resolve();
let viewerHtml = "", viewerIsStale = false;

// `moves` counts the changes of address. `proposed` is the figure to which the blame may be moved.
export const shown = { page: 1, view: null, figure: "", finding: "", seen: "", proposed: "", moves: 0 };
export const address = (part, query = {}) => `/order/${part}?${new URLSearchParams({ ...query, document: name })}`;
export const openForm = () => $("form:not([hidden])", panel);
export const items = () => $$("#outline [data-item]");
const pageCount = () => $$("#outline [data-page]").length;

// The order comes with its brief, which then need not be fetched.
viewer.dataset.url = address("brief");

export async function settled() {
  for (let awaited; awaited !== showing; ) await (awaited = showing);
}

// Of several requests under way, only the last one asked for is shown.
async function fillViewer(url) {
  const moved = url !== viewer.dataset.url;
  if (!moved && !viewerIsStale) return;
  const turn = ++viewerTurn;
  viewer.dataset.url = url;
  viewer.ariaBusy = true;
  viewerIsStale = false;
  try {
    const html = await fragment(url);
    if (turn !== viewerTurn) return;
    const focused = viewer.contains(document.activeElement) && document.activeElement.name;
    if (html !== viewerHtml) viewer.innerHTML = viewerHtml = html;
    if (focused) $$("select, input", viewer).find((field) => field.name === focused)?.focus();
  } catch (error) {
    if (turn !== viewerTurn) return;
    viewer.replaceChildren(Object.assign(document.createElement("p"), { className: "notice", textContent: error.message }));
    viewerHtml = viewer.dataset.url = "";
  }
  viewer.ariaBusy = false;
  if (moved) viewer.scrollTop = 0;
  highlight();
}

export async function showPage(number) {
  number = Math.min(Math.max(number, 1), pageCount());
  shown.page = $("#page-number").value = number;
  chooseView(null);
  fetchPicture(number);
  await fillViewer(address("page", { page: number }));
  $(".drawn img", viewer)?.addEventListener("load", () => fetchPicture(number + 1));
}

function showView({ view, ...query }) {
  chooseView({ view, ...query });
  return fillViewer(address(encodeURIComponent(view), query));
}

function chooseView(view) {
  shown.view = view;
  document.body.classList.toggle("viewing", Boolean(view));
  for (const tab of $$("#views a")) tab.ariaCurrent = tab.dataset.view === (view?.view ?? "") ? "true" : null;
  $('#views [data-view=""]').hash = `page=${shown.page}`;
  pointInOutline();
}

// Ahead of its fragment, which then finds it in the browser's cache.
function fetchPicture(number) {
  if (viewer.dataset.picture && number <= pageCount()) new Image().src = viewer.dataset.picture + number;
}

function pointInOutline() {
  for (const link of $$("#outline [data-page], #outline [data-item]")) {
    const { page, item } = link.dataset;
    const isCurrent = page ? !shown.view && Number(page) === shown.page : item === (shown.finding || shown.figure);
    if (isCurrent && !link.ariaCurrent) link.scrollIntoView({ block: "nearest" });
    link.ariaCurrent = isCurrent ? "true" : null;
  }
}

// Marks the chosen figure, and those of the relation pointed at, or else of the first.
export function highlight(link = $("[data-related]", panel)) {
  const related = link?.dataset.related.split(" ") ?? [];
  for (const amount of $$(".amount", viewer)) {
    amount.classList.toggle("chosen", amount.dataset.id === shown.figure);
    amount.classList.toggle("proposed", amount.dataset.id === shown.proposed);
    amount.classList.toggle("related", related.includes(amount.dataset.id));
  }
}

export function reveal(amount = $(".chosen", viewer)) {
  if (!amount) return;
  const own = amount.getBoundingClientRect(), table = amount.closest(".scroll");
  const headings = table?.querySelector("thead").offsetHeight ?? 0; // They stay in view, over what scrolls.
  table?.style.setProperty("scroll-padding-top", `${headings}px`);
  const inSight = [viewer, table ?? viewer].map((node) => node.getBoundingClientRect())
    .every((frame) => own.top > frame.top + Math.max(headings, 70) && own.bottom < frame.bottom - 40 && own.left > frame.left && own.right < frame.right - 10);
  if (!inSight) amount.scrollIntoView({ block: "center", inline: "center" });
}

// Gives the figure's page, unless something else has been asked for meanwhile.
async function showPanel(query, again = false) {
  const turn = ++panelTurn;
  const html = query ? await fragment(address("panel", query)) : $("#hint").innerHTML;
  if (turn !== panelTurn || (again && openForm())) return;
  const scrolled = $(".evidence", panel)?.scrollTop;
  panel.innerHTML = html;
  if (again) $(".evidence", panel)?.scrollTo(0, scrolled);
  const { page, figure = "", finding = "", seen = "" } = $("article", panel)?.dataset ?? {};
  Object.assign(shown, { figure, finding, seen, proposed: "" });
  pointInOutline();
  panel.dispatchEvent(new Event("shown"));
  return Number(page);
}

async function follow() {
  const { page, ...wanted } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  const move = ++shown.moves;
  document.body.classList.remove("side-open");
  if (wanted.view) return Promise.all([showPanel(null), showView(wanted)]);
  try {
    if (wanted.finding || wanted.figure) {
      const itsPage = await showPanel(wanted);
      if (move !== shown.moves) return;
      await showPage(itsPage);
      highlight();
      return reveal();
    }
  } catch (error) {
    complain(error);
  }
  if (move !== shown.moves) return;
  // The panel stays while pages are turned, so that a figure to blame can be looked for.
  if (!page || !shown.figure) await showPanel(null);
  await showPage(Number(page) || shown.page);
}

export function go(hash, replace = false) {
  history[replace ? "replaceState" : "pushState"](null, "", hash);
  return (showing = follow());
}

export function closePanel() {
  if (shown.view) return;
  shown.figure = "";
  return go(`#page=${shown.page}`, true);
}

// After a review, or a run elsewhere. A form that is being filled in is left alone.
export async function reload() {
  const turn = ++outlineTurn, html = await fragment(address("outline"));
  if (turn === outlineTurn) {
    const lists = () => $$("#outline .lists, #outline .map"), scrolled = lists().map((list) => list.scrollTop);
    const opened = $$("#outline details[open]").map(({ id }) => id);
    $("#outline").innerHTML = html;
    for (const details of $$("#outline details")) details.open ||= opened.includes(details.id);
    lists().forEach((list, at) => (list.scrollTop = scrolled[at]));
  }
  await settled();
  await (showing = showAgain());
}

async function showAgain() {
  const { moves, figure, finding } = shown;
  viewerIsStale = true;
  pointInOutline();
  let itsPage;
  if (figure) {
    const stands = $(`#outline [data-finding="${finding}"]`);
    itsPage = await showPanel(stands ? { finding } : { figure }, true).catch(() => moves === shown.moves && showPanel(null, true));
  }
  if (moves !== shown.moves) return;
  const blameMoved = itsPage && shown.figure !== figure;
  await (shown.view ? showView(shown.view) : showPage(blameMoved ? itsPage : shown.page));
  highlight();
  if (blameMoved) reveal();
}

export function stepZoom(step) {
  zoom = Math.min(Math.max(zoom + step, 0), ZOOMS.length - 1);
  viewer.style.setProperty("--zoom", ZOOMS[zoom]);
  reveal();
}

addEventListener("popstate", () => (showing = follow()));
panel.addEventListener("mouseover", ({ target }) => highlight(target.closest("[data-related]") ?? undefined));
