// Turns an oversized file away as soon as it is chosen, instead of after a long upload.
"use strict";

document.querySelector("[data-most-bytes]").addEventListener("change", ({ target: input }) => {
  const tooLarge = input.files[0]?.size > Number(input.dataset.mostBytes);
  const warning = document.getElementById("too-large");
  warning.textContent = input.dataset.tooLarge;
  warning.hidden = !tooLarge;
  if (tooLarge) input.value = "";
});
