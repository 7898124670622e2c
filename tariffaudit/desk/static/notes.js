// Keeps what the auditor types, from the first key until the server has saved it.

import { name } from "./reader.js";
import { $, $$ } from "./server.js";

const textFields = (form) => $$("input:not([type=radio])", form);
const keyOf = (form) => `unsaved ${JSON.stringify([name, form.dataset.id, form.getAttribute("name")])}`;
export const hasDraft = (form) => localStorage.getItem(keyOf(form)) !== null;

export function keepDraft(form) {
  const changed = textFields(form).filter((field) => field.value !== field.defaultValue);
  if (!changed.length) return localStorage.removeItem(keyOf(form));
  localStorage.setItem(keyOf(form), JSON.stringify(Object.fromEntries(changed.map((field) => [field.name, field.value]))));
}

export function restoreDraft(form) {
  const draft = JSON.parse(localStorage.getItem(keyOf(form))) ?? {};
  for (const field of textFields(form)) field.value = draft[field.name] ?? field.value;
}

// Gives a function that forgets the form's draft, unless more has been typed by then.
export function draftSent(form) {
  const key = keyOf(form), sent = localStorage.getItem(key);
  return () => localStorage.getItem(key) === sent && localStorage.removeItem(key);
}

// Takes the keys that are typed while a form is still on its way, so that none runs as a command.
// Enter and Esc end it, as they would end the form.
export class TypedAhead {
  ending = "";
  #texts = [];
  #field = $("#ahead").content.firstElementChild.cloneNode();

  constructor() {
    this.#field.addEventListener("keydown", (event) => this.#onKey(event));
    $("#typing").append(this.#field);
    this.#field.focus();
  }

  #onKey(event) {
    if (event.isComposing || !["Enter", "Escape", "Tab"].includes(event.key)) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.key === "Tab") {
      this.#texts.push(this.#field.value);
      this.#field.value = "";
      return;
    }
    this.ending = event.key;
    this.#field.hidden = true;
    $("#page").focus({ preventScroll: true });
  }

  // Adds what was typed to the form's fields, and gives the field that typing goes on in.
  moveInto(form, first) {
    const fields = textFields(form), texts = [...this.#texts, this.#field.value];
    const start = Math.max(fields.indexOf(first), 0);
    let field = first;
    texts.forEach((text, at) => {
      if (!text && !at) return;
      field = first.type === "radio" ? form.note : fields[start + at] ?? fields.at(-1);
      field.value += text;
    });
    this.#field.remove();
    return field;
  }

  // With no form to go into, the text stays in sight until Esc.
  strand() {
    this.#field.value = [...this.#texts, this.#field.value].join(" ");
    Object.assign(this.#field, { hidden: false, className: "stranded", placeholder: "Nothing is chosen for this. Esc closes it." });
    this.#field.addEventListener("keydown", ({ key }) => {
      if (key === "Escape") this.#field.remove();
      else this.#field.hidden = false;
      if (key === "Enter") this.#field.focus();
    });
  }
}
