// What every page does: the search key, focus in forms, suggestions, and saying when a save failed.
"use strict";

document.addEventListener("keydown", (event) => {
  const typing = event.target.closest("input, textarea, select");
  if (event.key === "/" && !typing && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    document.getElementById("search")?.select();
    document.getElementById("search")?.focus();
  }
});

// A table that is wider than its card must be reachable by keyboard, to be scrolled.
const tables = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    const frame = target.closest(".table-responsive");
    if (frame && frame.scrollWidth > frame.clientWidth) frame.tabIndex = 0;
  }
});
document.addEventListener("htmx:load", (event) => {
  for (const part of event.target.querySelectorAll(".table-responsive, .table-responsive > table")) tables.observe(part);
});

const form = document.querySelector("form[data-focus]");
const firstField = "input:not([type=hidden]):not([disabled]), select, textarea";
(form?.querySelector(".is-invalid") ?? form?.querySelector(firstField))?.focus({ preventScroll: !form.querySelector(".is-invalid") });

document.addEventListener("change", (event) => {
  if (event.target.matches(".filters select")) event.target.form.requestSubmit();
  if (event.target.matches("[data-check-all]")) {
    for (const box of document.getElementsByName(event.target.dataset.checkAll)) box.checked = event.target.checked;
  }
});

document.addEventListener("input", async (event) => {
  const box = event.target;
  if (!box.dataset.suggest || box.value.length < 2) return;
  if (!box.list) {
    const list = document.createElement("datalist");
    list.id = `${box.id}-suggestions`;
    box.after(list);
    box.setAttribute("list", list.id);
  }
  const typed = box.value;
  const response = await fetch(`${box.dataset.suggest}?q=${encodeURIComponent(typed)}`, { headers: { "HX-Request": "true" } }).catch(() => null);
  const options = response?.ok ? await response.text() : "";
  if (box.value === typed) box.list.innerHTML = options;
});

// Signing in again in another tab renews the token, so it is read afresh for each request.
document.addEventListener("htmx:configRequest", (event) => {
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/);
  if (token) event.detail.headers["X-CSRFToken"] = token[1];
});

document.addEventListener("htmx:afterRequest", (event) => {
  const trouble = document.getElementById("trouble");
  if (!trouble) return;
  const status = event.detail.xhr.status;
  trouble.hidden = status >= 200 && status < 400;
  trouble.textContent = status === 401 ? trouble.dataset.signedOut : trouble.dataset.failed;
});
