// The list of orders: adding files, watching them being read, and removing them.

import { $, $$, ask, choose, complain, download, finished, fragment, news } from "./server.js";

const drop = $("#drop");

async function refreshList() {
  const page = new DOMParser().parseFromString(await fragment("/"), "text/html");
  $("#orders").replaceWith($("#orders", page));
}

// A row that follows a job to its end. Gives the address of the order, if there is one.
async function follow(name, start) {
  const row = $("#job").content.firstElementChild.cloneNode(true);
  const [said, bar, link] = ["span", "progress", "a"].map((tag) => $(tag, row));
  $("b", row).textContent = name;
  $("#jobs").append(row);
  const show = ({ message, share }) => {
    said.textContent = message;
    if (share === null) bar.removeAttribute("value");
    else bar.value = share;
  };
  try {
    const job = await finished(await start(show), show);
    show(job);
    row.className = "done";
    if (job.document) Object.assign(link, { hidden: false, href: `/order?${new URLSearchParams({ document: job.document })}` });
    await refreshList();
    return link.href;
  } catch (error) {
    said.textContent = error.message;
    row.className = "failed";
  }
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

async function add(files) {
  const opened = await Promise.all(files.map((file) => follow(file.name, (show) => send(file, show))));
  if (opened.length === 1 && opened[0] && !$("#jobs li:not(.done), dialog[open]")) location.assign(opened[0]);
}

async function remove(query) {
  const dialog = $("#removal");
  dialog.innerHTML = await fragment(`/order/removal?${query}`);
  if ((await choose(dialog)) !== "remove") return;
  const name = new URLSearchParams(query).get("document");
  await follow(name, async () => (await ask(`/removals?${query}`, { method: "POST" })).json());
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
  if (dataset.remove) remove(dataset.remove).catch(complain);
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

// Files that were still being read when the page was left.
for (const job of (await news()).jobs) {
  if (job.state === "working" && job.command !== "review") follow(job.name, () => job);
}
