// @ts-nocheck
// Runs what the admin asks for, and says how it went.

import { h, patch } from "../dom.js";

export const outcome = h("p", { class: "notice outcome", role: "status" });

// `work` gives the words for its success.
export async function attempt(work) {
  try {
    patch(outcome, await work());
    outcome.classList.remove("failed");
  } catch (error) {
    if (error.status === undefined) throw error;
    patch(outcome, error.message);
    outcome.classList.add("failed");
  }
}

// With a `question`, it asks first.
export function action(label, work, question) {
  const onclick = () => (!question || confirm(question)) && attempt(work);
  return h("button", { type: "button", key: label, class: question && "danger", onclick }, label);
}

// `work` gets the fields that are filled in and not disabled: numbers as numbers, ticks as booleans.
export function form(work, ...children) {
  let isBusy = false;
  async function onsubmit(event) {
    event.preventDefault();
    if (isBusy) return;
    const typedValue = ({ type, value, checked }) =>
      type === "checkbox" ? checked : type === "number" ? Number(value) : value;
    const filled = [...event.target.elements].filter(
      (one) => one.name && one.value && !one.disabled,
    );
    isBusy = true;
    await attempt(() => work(Object.fromEntries(filled.map((one) => [one.name, typedValue(one)]))));
    isBusy = false;
  }
  return h("form", { class: "form", onsubmit }, children);
}

export const numberInput = (name, more) => h("input", { type: "number", name, min: 0, ...more });

export const tick = (label, name, checked = false) =>
  h("label", { class: "check" }, h("input", { type: "checkbox", name, checked }), label);
