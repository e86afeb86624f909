// The keyboard on a reading sheet. Focus moves on without waiting for the server, and is never
// pulled back, so the next number cannot land in the wrong row.
"use strict";

const boxes = [...document.querySelectorAll(".sheet .boxes input")];

function goTo(element) {
  element?.focus();
  element?.select?.();
  element?.closest(".sheet-row")?.scrollIntoView({ block: "nearest" });
}

function leaveRow(row) {
  const last = boxes.findLastIndex((box) => box.form === row);
  const unanswered = document.querySelector(".sheet-row:has(.questioned, .refused) .boxes input");
  goTo(boxes[last + 1] ?? (unanswered?.form === row ? null : unanswered) ?? document.getElementById("onward"));
}

for (const [index, box] of boxes.entries()) {
  const row = box.form;
  box.addEventListener("input", () => row.classList.add("edited"));
  box.addEventListener("keydown", (event) => {
    if (!["Enter", "ArrowDown", "ArrowUp"].includes(event.key)) return;
    event.preventDefault();
    if (event.key !== "Enter") return goTo(boxes[index + (event.key === "ArrowUp" ? -1 : 1)]);
    const isEmpty = boxes.every((other) => other.form !== row || !other.value.trim());
    if (isEmpty) {
      row.classList.remove("edited");
    } else if (boxes[index + 1]?.form === row) {
      return goTo(boxes[index + 1]);
    } else if (row.classList.contains("edited")) {
      row.requestSubmit();
    } else if (row.elements.confirm) {
      return goTo(row.elements.confirm);
    }
    leaveRow(row);
  });
}

document.addEventListener("submit", (event) => {
  if (event.submitter?.name === "confirm") leaveRow(event.target);
});

document.addEventListener("htmx:afterRequest", (event) => {
  const row = event.target.closest(".sheet-row");
  if (!row || !event.detail.successful) return;
  const sent = event.detail.requestConfig.parameters;
  // The row stays marked if the clerk has typed in it again meanwhile.
  row.classList.toggle("edited", boxes.some((box) => box.form === row && box.value !== sent[box.name]));
});

window.addEventListener("beforeunload", (event) => {
  if (document.querySelector(".sheet-row.edited, .sheet-row .refused")) event.preventDefault();
});

goTo(boxes.find((box) => box.name === "value" && !box.value));
