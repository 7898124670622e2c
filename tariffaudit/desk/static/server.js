// Talking to the server. Its fragments are escaped there; all other text is set as textContent.

const POLL_MILLISECONDS = 150;
export const $ = (selector, root = document) => root.querySelector(selector);
export const $$ = (selector, root = document) => [...root.querySelectorAll(selector)];

export async function ask(url, options) {
  const response = await fetch(url, options).catch(() => {
    throw new Error("The desk is not running. Start it again, and nothing that was saved is lost.");
  });
  if (!response.ok) throw Object.assign(new Error(await response.text()), { status: response.status });
  return response;
}

export const fragment = async (url) => (await ask(url)).text();
export const news = async () => (await ask("/jobs")).json();

// Gives the job once it is done, and throws its message if it fails.
export async function finished(job, progress) {
  while (job.state === "working") {
    progress(job);
    await new Promise((resume) => setTimeout(resume, POLL_MILLISECONDS));
    job = (await news()).jobs.find(({ id }) => id === job.id) ?? { state: "failed", message: "The desk was restarted." };
  }
  if (job.state === "failed") throw Object.assign(new Error(job.message), { job });
  return job;
}

// A failure stays until it is clicked.
export function toast(text) {
  const node = Object.assign(document.createElement("p"), { textContent: text, className: "working" });
  $("#toasts").append(node);
  node.addEventListener("click", () => node.remove());
  return {
    say: (textContent) => Object.assign(node, { textContent }),
    done(textContent) {
      Object.assign(node, { textContent, className: "done" });
      setTimeout(() => node.remove(), 2500);
    },
    fail: (textContent) => Object.assign(node, { textContent, className: "failed" }),
  };
}

export function complain(error) {
  if (!$$("#toasts .failed").some((node) => node.textContent === error.message)) toast("").fail(error.message);
}

// `ready` holds a download back until what it must show has been saved.
export async function download(link, ready) {
  const told = toast(`Making the ${link.dataset.download}…`);
  try {
    await ready;
    const response = await ask(link.href);
    const name = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
    const href = URL.createObjectURL(await response.blob());
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
    told.done(`Downloaded ${name}`);
  } catch (error) {
    told.fail(error.message);
  }
}

// Gives the value of the button that closed it.
export function choose(dialog) {
  dialog.returnValue = "";
  dialog.onclick = ({ target }) => target.value && dialog.close(target.value);
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue)));
}
