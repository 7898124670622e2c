// The auditor's decisions. Each is saved in the background, in the order made.

import { go, reload, reveal, showPage, shown } from "./reader.js";
import { $, $$, ask, complain, finished, toast } from "./server.js";

const panel = $("#panel"), reviewer = $("#reviewer");
let sending = Promise.resolve(), saving = Promise.resolve();

export const saved = () => saving;
export const openForm = () => $("form:not([hidden])", panel);

// Gives whether it was saved.
function save(id, decision, fields = {}) {
  const body = JSON.stringify({ id, decision, reviewer: reviewer.value, ...fields });
  const number = $(`#outline [data-finding="${id}"] .number`)?.textContent;
  const about = number ? `Finding ${number}: ` : "";
  const told = toast(`${about}Saving…`);
  const sent = sending.then(() => ask("/reviews", { method: "POST", body }));
  sending = sent.catch(() => {});
  const done = (async () => {
    try {
      const waiting = ({ message }) => message.startsWith("Waiting for another") && told.say(`${about}${message}`);
      told.done(about + (await finished(await (await sent).json(), waiting)).message);
      return true;
    } catch (error) {
      told.fail(`${about}Not saved. ${error.message}`);
      return false;
    }
  })();
  saving = Promise.all([saving, done]);
  return done;
}

// The next finding comes at once, so that a list can be gone through without waiting.
async function decide(decision, fields) {
  const { finding, seen } = shown;
  const done = save(finding, decision, { ...fields, seen });
  const links = $$("#outline [data-finding]"), at = links.findIndex((link) => link.dataset.finding === finding);
  links[at].dataset.review = decision;
  cancel();
  const next = links.slice(at + 1).find((link) => !link.dataset.review);
  if (next) go(next.hash, true);
  await done;
  await reload();
}

async function submit(form) {
  const decision = form.getAttribute("name"), fields = Object.fromEntries(new FormData(form));
  if (decision === "confirmed" || decision === "dismissed") return decide(decision, fields);
  const { finding, figure, seen } = shown, blaming = decision === "blamed";
  form.inert = true;
  const done = await (blaming ? save(finding, decision, { ...fields, seen }) : save(figure, decision, fields));
  form.inert = false;
  if (!done) return $("input:not([type=radio])", form).focus();
  if (form === openForm()) cancel();
  await reload();
}

function open(name) {
  const form = $(`form[name=${name}]`, panel);
  if (!form) return;
  cancel();
  form.hidden = false;
  const first = $("input:enabled", form);
  first.focus();
  if (first.type === "radio") propose(first);
}

export function cancel() {
  const form = openForm();
  if (form) form.hidden = true;
  for (const amount of $$(".amount.proposed")) amount.classList.remove("proposed");
  $("#page").focus({ preventScroll: true });
}

async function propose(radio) {
  radio.checked = true;
  radio.form.should_be.value = radio.dataset.wouldBe;
  if (radio.dataset.page) await showPage(Number(radio.dataset.page));
  for (const amount of $$(".amount")) amount.classList.toggle("proposed", radio.checked && amount.dataset.id === radio.value);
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

export const decisions = {
  confirm: () => shown.finding && !openForm() && decide("confirmed", {}),
  note: () => open("confirmed"),
  dismiss: () => open("dismissed"),
  blame: () => open("blamed"),
  misread: () => open("corrected"),
  cancel,
  async undo() {
    const id = $("[data-do=undo]", panel)?.dataset.id;
    if (id && (await save(id, "withdrawn"))) await reload();
  },
};

panel.addEventListener("submit", (event) => {
  event.preventDefault();
  submit(event.target).catch(complain);
});
panel.addEventListener("change", ({ target }) => target.type === "radio" && propose(target));

// A name that was typed is remembered, for as long as the desk is started under the same one.
const key = `reviewer for ${reviewer.defaultValue}`;
reviewer.value = localStorage.getItem(key) ?? reviewer.defaultValue;
reviewer.addEventListener("change", () => localStorage.setItem(key, reviewer.value));
