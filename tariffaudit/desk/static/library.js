// The home page: adding and removing files, refreshing, and watching those jobs.

import { $, $$, ask, choose, complain, download, finished, fragment, news } from "./server.js";

const drop = $("#drop");
const post = async (path, query = {}) => (await ask(`${path}?${new URLSearchParams(query)}`, { method: "POST" })).json();

async function showAnew() {
  const page = new DOMParser().parseFromString(await fragment("/"), "text/html");
  for (const part of ["#orders", "#state"]) $(part).replaceWith($(part, page));
}

// A job's row has one button, which cancels the job while it works and dismisses it afterwards.
function jobRow(name, isNew) {
  const row = $("#job").content.firstElementChild.cloneNode(true);
  const [said, bar, link, button, list] = ["span", "progress", "a", "button", "ul"].map((tag) => $(tag, row));
  $("b", row).textContent = name;
  $("#jobs").append(row);
  if (isNew) row.scrollIntoView({ block: "nearest" });
  return function show({ id, state = "working", message, share = null, document: order, remarks = [], is_notice }) {
    const isWorking = state === "working";
    row.className = state;
    row.classList.toggle("stays", Boolean(is_notice));
    said.textContent = message;
    if (share === null) bar.removeAttribute("value");
    else bar.value = share;
    list.replaceChildren(...remarks.map((textContent) => Object.assign(document.createElement("li"), { textContent })));
    if (order) Object.assign(link, { hidden: false, href: orderAddress(order) });
    const label = isWorking ? "Cancel" : "Dismiss";
    if (button.textContent !== label) button.textContent = label;
    button.hidden = isWorking && !id;
    button.onclick = async () => {
      if (id) await post(isWorking ? "/jobs/cancel" : "/jobs/dismiss", { id }).catch(complain);
      if (!isWorking) row.remove();
    };
  };
}

const orderAddress = (document) => `/order?${new URLSearchParams({ document })}`;

// Shows a job until it has ended, and gives it then.
async function follow(name, start) {
  const show = jobRow(name, true);
  let job;
  try {
    job = await finished(await start(show), show);
  } catch (error) {
    job = error.job ?? { state: "failed", message: error.message };
  }
  if (job.id) await showAnew().catch(complain);
  show(job);
  return job;
}

// With XMLHttpRequest, as fetch tells nothing of how much has been sent.
function send(file, show) {
  const limit = Number(drop.dataset.megabytes);
  if (file.size > limit * 1e6) throw new Error(`It is ${(file.size / 1e6).toFixed(1)} MB; the limit is ${limit} MB.`);
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", `/uploads?${new URLSearchParams({ name: file.name })}`);
    request.upload.onprogress = ({ loaded, total }) => show({ message: "Copying", share: loaded / (total || 1) });
    request.onload = () => (request.status === 202 ? resolve(JSON.parse(request.responseText)) : reject(new Error(request.responseText)));
    request.onerror = () => reject(new Error("It could not be sent. Is it a file, and is the desk still running?"));
    request.send(file);
  });
}

// One order that was simply audited opens by itself. Whatever else happened is there to be read.
async function add(files) {
  const [job, ...others] = await Promise.all(files.map((file) => follow(file.name, (show) => send(file, show))));
  const isSimple = job?.document && !job.is_notice && !others.length;
  if (isSimple && !$("#jobs .working, dialog[open]")) location.assign(orderAddress(job.document));
}

async function remove({ remove: document, name }) {
  const dialog = $("#removal");
  dialog.innerHTML = await fragment(`/order/removal?${new URLSearchParams({ document })}`);
  if ((await choose(dialog)) === "remove") await follow(name, () => post("/removals", { document, name }));
}

async function refresh(button) {
  button.disabled = true;
  await follow("Refresh", () => post("/refreshes"));
  button.disabled = false;
}

$("input", drop).addEventListener("change", ({ target }) => {
  add([...target.files]);
  target.value = "";
});
for (const name of ["dragover", "dragleave", "drop"]) {
  addEventListener(name, (event) => {
    event.preventDefault();
    drop.classList.toggle("over", name === "dragover");
    if (name === "drop") add([...event.dataTransfer.files]);
  });
}
addEventListener("click", (event) => {
  const { dataset } = event.target;
  if (dataset.remove) remove(dataset).catch(complain);
  if ("refresh" in dataset) refresh(event.target);
  if (dataset.download) {
    event.preventDefault();
    download(event.target);
  }
});
addEventListener("input", ({ target }) => {
  if (target.type !== "search") return;
  const words = target.value.toLowerCase().split(/\s+/);
  for (const row of $$(".orders li")) row.hidden = !words.every((word) => row.textContent.toLowerCase().includes(word));
});

// What was still going on when the page was left, and what has not been dismissed.
for (const job of (await news()).jobs) {
  if (job.is_notice) jobRow(job.name)(job);
  else if (job.state === "working" && job.command !== "review") follow(job.name, () => job);
}
