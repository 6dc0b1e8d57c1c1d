// Equations that stand side by side are set apart, so that a narrow window can stack them.
function equations(latex) {
  const parts = latex.split("\\qquad");
  const whole = (part) => part.split("{").length === part.split("}").length && !/\\(begin|left|tag)\b/.test(part);
  return parts.every(whole) ? parts : [latex];
}

// Without KaTeX's own style and fonts, the browser sets the formulas.
const output = document.querySelector('link[href*="katex.min.css"]') ? "htmlAndMathml" : "mathml";

// On a page with a heading "Exports", KaTeX takes that element for a module's exports, and puts itself there.
const renderer = window.katex ?? window.exports?.katex;

// Sphinx writes each formula as \(…\) or \[…\], after its number if it has one. copying.js reads data-latex.
function typeset(holder) {
  const number = holder.querySelector(".eqno");
  number?.remove();
  const source = holder.textContent.trim();
  const latex = source.slice(2, -2).trim();
  const displayMode = source.startsWith("\\[");
  holder.dataset.latex = latex;
  if (!holder.closest("a, summary")) holder.title = "Click to copy as LaTeX";
  if (displayMode) holder.tabIndex = 0;
  try {
    const set = (displayMode ? equations(latex) : [latex]).map((part) => {
      const formula = document.createElement("span");
      renderer.render(part, formula, { displayMode, output, strict: false });
      return formula;
    });
    holder.replaceChildren(...set, ...(number ? [number] : []));
  } catch (error) {
    console.error(error.message);
  }
}

const typesetAll = () => document.querySelectorAll(".math:not([data-latex])").forEach(typeset);
typesetAll();

// The titles of search results come later, as text with \(…\) in it.
function typesetResults() {
  for (const link of results.querySelectorAll("li > a:not(:has(.math))")) {
    const parts = link.textContent.split(/(\\\(.*?\\\))/);
    const formula = (text) => Object.assign(document.createElement("span"), { className: "math", textContent: text });
    if (parts.length > 1) link.replaceChildren(...parts.map((part, k) => (k % 2 ? formula(part) : part)));
  }
  typesetAll();
}
const results = document.getElementById("search-results");
if (results) new MutationObserver(typesetResults).observe(results, { childList: true, subtree: true });
