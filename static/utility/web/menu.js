// Fits the menu to the window by folding sections, and remembers those that the user folds or opens.
"use strict";

{
  const menu = document.getElementById("menu");
  const current = menu.querySelector("[aria-current]");
  const chosen = JSON.parse(localStorage.getItem("menu") ?? "{}");
  const others = [...menu.querySelectorAll("details")].filter((section) => !section.contains(current));

  for (const section of others) section.open = chosen[section.dataset.section] ?? true;
  // The daily work is never folded unasked.
  for (const name of ["setup", "prices"]) {
    const section = others.find((one) => one.dataset.section === name);
    if (section && !(name in chosen) && menu.scrollHeight > menu.clientHeight) section.open = false;
  }
  if (current && current.offsetTop > menu.clientHeight - 60) menu.scrollTop = current.offsetTop - menu.clientHeight / 2;

  menu.addEventListener("click", (event) => {
    const section = event.target.closest("summary")?.parentElement;
    if (!section) return;
    chosen[section.dataset.section] = !section.open;
    localStorage.setItem("menu", JSON.stringify(chosen));
  });
}
