// Searches SECTIONS, which search_index.py writes. A section is found if it holds every word that was typed.
"use strict";

const MOST_RESULTS = 30;
const EXTRACT_LENGTH = 240;
const COMMON_WORDS = new Set("a an and are can do does for how i in is my of on the to what with".split(" "));

const box = document.getElementById("searchBox");
const results = document.getElementById("searchResults");

// A pattern for each word. It matches the start of a word or of a part of a name, as "due" does in ANNUITY_DUE.
function patternsFor(query) {
  const words = query.toLowerCase().match(/#?[\p{L}\p{N}_]+(?:[-./][\p{L}\p{N}_]+)*/gu) ?? [];
  const telling = words.filter((word) => !COMMON_WORDS.has(word));
  return (telling.length ? telling : words).map((word) => {
    // Dropping the ending lets "annuities" find "annuity", and "reserving" find "reserve".
    const stem = word.replace(/^(\p{L}{4,}?)(?:ies|ing|ed|es|s|e|y)$/u, "$1");
    return `(?<![\\p{L}\\p{N}])${stem.replaceAll(".", "\\.").replaceAll("-", "[- ]")}[\\p{L}\\p{N}]*`;
  });
}

function expression(pattern) {
  return new RegExp(pattern, "giu");
}

// Words count for most in a heading, and for more when they stand together. Repeats count for less and less.
function score(section, words, phrase) {
  const count = (text, word) => text.match(word)?.length ?? 0;
  let total = 0;
  for (const word of words) {
    const inHeading = count(section.heading, word);
    const inPage = count(section.page, word);
    const inText = count(section.text, word);
    if (inHeading + inPage + inText === 0) return 0;
    total += (inHeading ? 4 : 0) + (inPage ? 1 : 0) + Math.log(1 + inText);
  }
  const shareOfHeading = (section.heading.match(phrase)?.[0].length ?? 0) / section.heading.length;
  return section.weight * (total + 6 * shareOfHeading + (count(section.text, phrase) ? 2 : 0));
}

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function extract(text, phrase, anyWord) {
  const found = text.search(phrase) >= 0 ? text.search(phrase) : text.search(anyWord);
  const start = found < EXTRACT_LENGTH / 2 ? 0 : text.lastIndexOf(" ", found - EXTRACT_LENGTH / 4) + 1;
  const end = text.indexOf(" ", start + EXTRACT_LENGTH);
  const shown = (start ? "… " : "") + (end < 0 ? text.slice(start) : `${text.slice(start, end)} …`);
  // Splitting on a pattern in brackets leaves its matches at the odd places.
  return element("p", ...shown.split(anyWord).map((part, place) => (place % 2 ? element("mark", part) : part)));
}

function showResults() {
  const patterns = patternsFor(box.value);
  results.hidden = patterns.length === 0;
  if (results.hidden) return;
  const words = patterns.map(expression);
  const phrase = expression(patterns.join("[^\\p{L}\\p{N}]+"));
  const anyWord = expression(`(${patterns.join("|")})`);
  const found = SECTIONS.map((section) => ({ section, score: score(section, words, phrase) }))
    .filter((each) => each.score > 0)
    .sort((one, other) => other.score - one.score);
  const items = found.slice(0, MOST_RESULTS).map(({ section }) => {
    const link = element("a", section.heading);
    link.href = `${document.body.dataset.root}/${section.address}`;
    const page = section.page === section.heading ? "" : element("small", section.page);
    return element("li", link, page, extract(section.text, phrase, anyWord));
  });
  results.replaceChildren(element("h1", "Search"), element("p", summary(found.length)), element("ol", ...items));
  window.scrollTo(0, 0);
}

function summary(count) {
  if (count === 0) return "No section holds all of those words. Try fewer words, or others.";
  if (count > MOST_RESULTS) return `The best ${MOST_RESULTS} of ${count} sections. Add a word to narrow the search.`;
  return count === 1 ? "1 section." : `${count} sections.`;
}

function closeResults() {
  box.value = "";
  results.hidden = true;
}

box.addEventListener("input", showResults);
box.form.addEventListener("submit", (event) => {
  event.preventDefault();
  if (!results.hidden) results.querySelector("a")?.click();
});
// A link to this same page does not load it again, so the results must make way.
results.addEventListener("click", (event) => {
  if (event.target.closest("a")?.pathname === location.pathname) closeResults();
});
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") closeResults();
  if (event.key === "/" && event.target !== box) {
    event.preventDefault();
    box.focus();
  }
});

// An address that ends in ?q=guarantee opens with that search.
box.value = new URLSearchParams(location.search).get("q") ?? "";
showResults();
