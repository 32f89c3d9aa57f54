"use strict";
const text = document.getElementById("text");
const outcome = document.getElementById("outcome");
const items = [...document.querySelectorAll("[data-outcome]")].map((element) => ({
  element,
  text: element.textContent.toLowerCase(),
  outcomes: element.dataset.outcome.split(" "),
}));
const folders = [...document.querySelectorAll(".group, .list")].map((element) => ({
  element,
  wasOpen: element.open,
}));

function applyFilter() {
  const words = text.value.toLowerCase().split(/\s+/).filter(Boolean);
  const filtering = words.length > 0 || outcome.value !== "";
  let matches = 0;
  for (const item of items) {
    const fits = words.every((word) => item.text.includes(word));
    item.element.hidden = !fits || (outcome.value !== "" && !item.outcomes.includes(outcome.value));
    matches += item.element.hidden ? 0 : 1;
  }
  for (const { element, wasOpen } of folders) {
    element.hidden = filtering && !element.querySelector("[data-outcome]:not([hidden])");
    element.open = filtering || wasOpen;
  }
  for (const section of document.querySelectorAll("section")) {
    section.hidden = filtering && !section.querySelector("[data-outcome]:not([hidden])");
  }
  document.getElementById("matches").textContent = filtering ? `${matches} shown` : "";
}

// A link can carry a filter, as in report.html#filter=A.1.
if (location.hash.startsWith("#filter=")) {
  text.value = new URLSearchParams(location.hash.slice(1)).get("filter");
}
text.addEventListener("input", applyFilter);
outcome.addEventListener("change", applyFilter);
applyFilter();

// Paper cannot be clicked open. A group of which nothing was seen stays one line.
let openedForPrint = [];
addEventListener("beforeprint", () => {
  openedForPrint = [...document.querySelectorAll(".conversation.fail:not([open]), .group.seen:not([open])")];
  openedForPrint.forEach((element) => (element.open = true));
});
addEventListener("afterprint", () => openedForPrint.forEach((element) => (element.open = false)));
