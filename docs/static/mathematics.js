// Sphinx writes each formula as \(…\) or \[…\], after its number if it has one.
for (const holder of document.querySelectorAll(".math")) {
  const number = holder.querySelector(".eqno");
  number?.remove();
  const source = holder.textContent.trim();
  const formula = document.createElement("span");
  try {
    katex.render(source.slice(2, -2), formula, { displayMode: source.startsWith("\\["), strict: false });
    holder.replaceChildren(...(number ? [number] : []), formula);
  } catch (error) {
    console.error(error.message);
  }
}
