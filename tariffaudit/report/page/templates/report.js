"use strict";
// Text from documents is only ever set as textContent.

const FIRST_CHECKS = 25, MORE_CHECKS = 200;
const thousands = (number) => number.toLocaleString("en");

function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

// The words typed must all occur, and a list set to "*" lets everything through.
function filterOf(section) {
  const typed = section.querySelector(".filter input").value.trim();
  const words = typed.toLowerCase().match(/(?:pages?|years?|lines?) \d+|\S+/g) ?? [];
  const patterns = words.map((word) => {
    const [, noun, number] = word.match(/^(page|year|line)s? (\d+)$/) ?? [];
    return noun ? (text) => new RegExp(`${noun} ${number}(?!\\d)`).test(text) : (text) => text.includes(word);
  });
  const chosen = (name) => section.querySelector(`select[data-${name}]`)?.value ?? "*";
  const [group, verdict] = [chosen("group"), chosen("verdict")];
  const named = [typed && `“${typed}”`, verdict, group || "the whole document"].filter((part) => part && part !== "*");
  return {
    label: named.length ? ` for ${named.join(", ")}` : "",
    passes: (row) =>
      (group === "*" || row.group === group) &&
      (verdict === "*" || row.verdict === verdict || (verdict === "discrepancy" && row.verdict === "finding")) &&
      patterns.every((occurs) => occurs(row.text)),
  };
}

function filterRows(section) {
  const output = section.querySelector("output");
  if (!output) return;
  const rows = [...section.querySelectorAll("[data-row]")].map((node) => ({
    nodes: [node, ...section.querySelectorAll(`[data-follows="${node.id}"]`)],
    group: node.dataset.group,
    text: (node.dataset.row || node.textContent).toLowerCase(),
  }));
  section.querySelector(".filter").addEventListener("input", () => {
    const { passes, label } = filterOf(section);
    for (const row of rows) for (const node of row.nodes) node.hidden = !passes(row);
    const shown = thousands(rows.filter(passes).length);
    output.value = label && `Showing ${shown} of ${thousands(rows.length)} ${output.dataset.noun}${label}`;
  });
}

function checkRow({ cells: [id, verdict, group, name, where, printed, ours, note] }) {
  const row = element("tr");
  const cells = [element("td"), element("td", "", "name"), element("td", where, "keep")];
  cells[0].append(element("span", verdict, `tag ${verdict === "finding" ? "root" : verdict}`));
  const hasEvidence = document.getElementById(id);
  const title = element(hasEvidence ? "a" : "span", name);
  if (hasEvidence) title.href = `#${id}`;
  cells[1].append(title, ...[group, note].filter(Boolean).map((text) => element("small", text)));
  const last = element("td");
  last.append(element("code", id));
  const numbers = Object.entries({ printed, recomputed: ours }).map(([label, text]) => {
    const cell = element("td", text, "n");
    if (text) cell.dataset.label = label;
    return cell;
  });
  row.append(...cells, ...numbers, last);
  return row;
}

// Thousands of checks are held as data, and only a few at a time become rows.
function listChecks(section) {
  const rows = JSON.parse(section.querySelector("script").textContent).map((cells) => ({
    cells, verdict: cells[1], group: cells[2], text: cells.join(" ").toLowerCase(),
  }));
  for (const name of ["verdict", "group"]) {
    const values = [...new Set(rows.map((row) => row[name]))];
    if (name === "group") values.sort();
    const select = section.querySelector(`select[data-${name}]`);
    select.append(...values.map((value) => new Option(value || "The whole document", value)));
    select.hidden = values.length < 2;
  }
  const more = section.querySelector("button");
  let limit = FIRST_CHECKS;
  const draw = () => {
    const { passes, label } = filterOf(section);
    const found = rows.filter(passes);
    section.querySelector("tbody").replaceChildren(...found.slice(0, limit).map(checkRow));
    const shown = thousands(Math.min(limit, found.length));
    section.querySelector("output").value = `Showing ${shown} of ${thousands(found.length)} checks${label}`;
    more.hidden = found.length <= limit;
  };
  section.querySelector(".filter").addEventListener("input", () => { limit = FIRST_CHECKS; draw(); });
  more.addEventListener("click", () => { limit += MORE_CHECKS; draw(); });
  draw();
}

document.documentElement.classList.add("scripted");
document.querySelectorAll("[data-filtered]").forEach(filterRows);
document.querySelectorAll("#checks").forEach(listChecks);
for (const picture of document.querySelectorAll(".finding img")) {
  picture.addEventListener("click", () => picture.parentElement.classList.toggle("enlarged"));
}

// Paper can't be clicked, so the evidence is opened for it.
let opened = [];
addEventListener("beforeprint", () => {
  opened = [...document.querySelectorAll("details.evidence:not([open])")];
  for (const details of opened) details.open = true;
});
addEventListener("afterprint", () => {
  for (const details of opened) details.open = false;
});
