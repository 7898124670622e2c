// The auditor's decisions. Each is saved in the background, in the order made.

import { draftSent, hasDraft, keepDraft, restoreDraft } from "./notes.js";
import { go, highlight, items, openForm, reload, reveal, settled, showPage, shown } from "./reader.js";
import { $, $$, ask, complain, finished, toast } from "./server.js";

const panel = $("#panel"), reviewer = $("#reviewer");
const NO_CHANGE = "Nothing has changed";
let sending = Promise.resolve(), saving = Promise.resolve();
const pending = new Map(); // by id: until its last review is saved and shown
const made = []; // this tab's reviews, for taking them back

export const saved = () => saving;

// A decision waits until what it is about is on show, as earlier decisions have left it.
export async function ready() {
  await settled();
  await Promise.all([pending.get(shown.finding), pending.get(shown.figure)]);
  await settled();
}

// Gives the job's message, or null if it was not saved. `onSaved` runs before the screen is renewed.
function save(id, decision, fields = {}, onSaved = () => {}) {
  const body = JSON.stringify({ id, decision, reviewer: reviewer.value, ...fields });
  const number = $(`#outline [data-finding="${id}"] .number`)?.textContent;
  const about = number ? `Finding ${number}: ` : "";
  for (const old of $$("#toasts .failed")) if (old.dataset.id === id) old.remove();
  const told = toast(`${about}Saving…`);
  const sent = sending.then(() => ask("/reviews", { method: "POST", body }));
  sending = sent.catch(() => {});
  const done = (async () => {
    let message = null;
    try {
      const waiting = (job) => /^(Waiting for another|Checking)/.test(job.message) && told.say(about + job.message);
      ({ message } = await finished(await (await sent).json(), waiting));
      onSaved();
    } catch (error) {
      told.fail(`${about}Not saved. ${error.message.replace(/\.?$/, ".")}${fields.note ? " What you typed is kept." : ""}`).dataset.id = id;
    }
    await reload().catch(complain);
    if (message) told.done(about + message);
    return message;
  })();
  pending.set(id, done);
  saving = Promise.all([saving, done]);
  return done;
}

// After a confirmation or a dismissal the next finding comes at once, so that nobody waits.
async function decide(id, decision, fields, onSaved) {
  const ofTheCheck = ["confirmed", "dismissed", "blamed"].includes(decision);
  const done = save(id, decision, ofTheCheck ? { ...fields, seen: shown.seen } : fields, onSaved);
  cancel();
  const links = items(), at = links.findIndex((link) => link.dataset.item === id);
  if (at >= 0 && (decision === "confirmed" || decision === "dismissed")) {
    links[at].dataset.review = decision;
    const next = links.slice(at + 1).find((link) => !link.dataset.review);
    if (next) go(next.hash, true);
  }
  const action = { id, done, moves: shown.moves };
  made.push(action);
  const message = await done;
  if (message === NO_CHANGE || !message) forget(action);
  return message;
}

function forget(action) {
  if (made.includes(action)) made.splice(made.indexOf(action), 1);
}

async function submit(form) {
  const { id } = form.dataset, decision = form.getAttribute("name");
  keepDraft(form);
  const message = await decide(id, decision, Object.fromEntries(new FormData(form)), draftSent(form));
  const again = $(`form[name=${decision}][data-id="${id}"]`, panel);
  if (!message && again && !openForm() && !document.activeElement.matches("input")) open(again);
}

// Takes back the review just made. Once the auditor has gone elsewhere, it is the last of what is on show.
async function undo() {
  const own = $("[data-do=undo]", panel)?.dataset.id;
  const action = made.at(-1)?.moves === shown.moves || !own ? made.at(-1) : made.findLast(({ id }) => id === own);
  if (action && [null, NO_CHANGE].includes(await action.done)) return;
  const id = action?.id ?? own, { moves } = shown;
  if (!id) return toast("").done("There is nothing to take back");
  forget(action);
  await save(id, "undone");
  if (moves !== shown.moves) return;
  go($(`#outline [data-item="${id}"]`)?.hash ?? `#figure=${id}`, true);
  if (made.length) made.at(-1).moves = shown.moves;
}

function open(form, ahead, first) {
  if (!form) return ahead?.strand();
  const isTypingElsewhere = document.activeElement.matches("#typing input") && ahead?.ending;
  closeForm();
  form.hidden = false;
  let field = $("input:enabled", form);
  if (field.type === "radio") propose((field = $("input:checked", form) ?? field));
  restoreDraft(form);
  field = ahead?.moveInto(form, first ?? field) ?? first ?? field;
  if (ahead && field.type !== "radio") keepDraft(form);
  if (ahead?.ending === "Escape") return cancel();
  if (ahead?.ending === "Enter" && form.checkValidity()) return void submit(form).catch(complain);
  if (isTypingElsewhere) return;
  field.focus();
  if (field.type === "text") field.setSelectionRange(field.value.length, field.value.length);
}

function closeForm() {
  const form = openForm();
  if (form) form.hidden = true;
  shown.proposed = "";
  highlight();
}

export function cancel() {
  closeForm();
  showDrafts();
  if (!document.activeElement.matches("#typing input")) $("#page").focus({ preventScroll: true });
}

function showDrafts() {
  for (const form of $$("form", panel)) $(`.unsaved[data-form=${form.getAttribute("name")}]`, panel).hidden = !hasDraft(form);
}

async function propose(radio) {
  radio.checked = true;
  radio.form.should_be.value = radio.dataset.wouldBe;
  const page = radio.dataset.page && showPage(Number(radio.dataset.page));
  shown.proposed = radio.value;
  await page;
  highlight();
  reveal($(".amount.proposed") ?? undefined);
}

// While the blame is being moved, a click on any amount proposes it. Gives whether it did.
export function pick({ id, name }) {
  const form = openForm();
  if (form?.getAttribute("name") !== "blamed") return false;
  let radio = $(`label:not(.picked) [value="${id}"]`, form);
  if (!radio) {
    $(".picked", form).hidden = false;
    $(".picked span", form).textContent = name;
    radio = Object.assign($(".picked input", form), { value: id, disabled: false });
  }
  document.body.classList.remove("side-open");
  radio.focus();
  propose(radio);
  return true;
}

const formOf = (...names) => names.map((name) => $(`form[name="${name}"]`, panel)).find(Boolean);

// Each opens a form, and is given what has been typed for it meanwhile.
export const forms = {
  note(ahead) {
    const form = $$("form", panel).find(hasDraft) ?? formOf($(".actions", panel)?.dataset.noted, "confirmed", "flagged");
    open(form, ahead, form?.note);
  },
  dismiss: (ahead) => open(formOf("dismissed"), ahead),
  blame: (ahead) => open(formOf("blamed"), ahead),
  flag: (ahead) => open(formOf("flagged", "blamed"), ahead),
  misread: (ahead) => open(formOf("corrected"), ahead),
};

export const decisions = {
  confirm() {
    const { id, decision } = $("[data-do=confirm]", panel)?.dataset ?? {};
    if (id && !openForm()) decide(id, decision, {}).catch(complain);
  },
  undo,
};

panel.addEventListener("submit", (event) => {
  event.preventDefault();
  submit(event.target).catch(complain);
});
panel.addEventListener("input", ({ target }) => (target.type === "radio" ? propose(target) : keepDraft(target.form)));
panel.addEventListener("click", ({ target, detail }) => {
  const name = target.closest("[data-form]")?.dataset.form;
  if (name && detail < 2) open(formOf(name));
});
panel.addEventListener("shown", showDrafts);

// A name that was typed is remembered, for as long as the desk is started under the same one.
const key = `reviewer for ${reviewer.defaultValue}`;
reviewer.value = localStorage.getItem(key) ?? reviewer.defaultValue;
reviewer.addEventListener("change", () => localStorage.setItem(key, reviewer.value));
