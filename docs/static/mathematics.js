// Equations that stand side by side are set apart, so that a narrow window can stack them.
function equations(latex) {
  const parts = latex.split("\\qquad");
  const whole = (part) => part.split("{").length === part.split("}").length && !/\\(begin|left|tag)\b/.test(part);
  return parts.every(whole) ? parts : [latex];
}

// Without KaTeX's own style and fonts, the browser sets the formulas.
const output = document.querySelector('link[href*="katex.min.css"]') ? "htmlAndMathml" : "mathml";

// Sphinx writes each formula as \(…\) or \[…\], after its number if it has one.
for (const holder of document.querySelectorAll(".math")) {
  const number = holder.querySelector(".eqno");
  number?.remove();
  const source = holder.textContent.trim();
  const latex = source.slice(2, -2);
  const displayMode = source.startsWith("\\[");
  try {
    const set = (displayMode ? equations(latex) : [latex]).map((part) => {
      const formula = document.createElement("span");
      katex.render(part, formula, { displayMode, output, strict: false });
      return formula;
    });
    holder.replaceChildren(...set, ...(number ? [number] : []));
  } catch (error) {
    console.error(error.message);
  }
}
