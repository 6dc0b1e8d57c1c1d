// A click on a formula copies its LaTeX, and so does Enter. A selection is copied with its formulas as LaTeX.
// Each formula has its source in data-latex. The report and the site share this file.
(() => {
  const FORMULA = "[data-latex]";
  const notice = Object.assign(document.createElement("div"), { className: "copied", role: "status" });
  document.body.append(notice);
  let timer;

  function tell(text) {
    notice.textContent = text;
    clearTimeout(timer);
    timer = setTimeout(() => (notice.textContent = ""), 1800);
  }

  // The older way, since a page that is opened from a file or over plain HTTP may not have navigator.clipboard.
  let waiting = null;
  function copy(formula) {
    waiting = formula.dataset.latex;
    const done = document.execCommand("copy");
    waiting = null;
    tell(done ? "Copied as LaTeX" : "This browser does not let the page copy");
  }

  function holder(node) {
    return (node instanceof Element ? node : node.parentElement)?.closest(FORMULA);
  }

  function selected() {
    const selection = getSelection();
    if (selection.isCollapsed) return null;
    const range = selection.getRangeAt(0).cloneRange();
    const [first, last] = [holder(range.startContainer), holder(range.endContainer)];
    if (first) range.setStartBefore(first);
    if (last) range.setEndAfter(last);
    const part = document.createElement("div");
    part.append(range.cloneContents());
    const formulas = part.querySelectorAll(FORMULA);
    if (!formulas.length) return null;
    for (const formula of formulas) {
      const mark = formula.matches("div, .display") ? "$$" : "$";
      formula.replaceWith(mark + formula.dataset.latex + mark);
    }
    return part.textContent.trim();
  }

  document.addEventListener("copy", (event) => {
    const text = waiting ?? selected();
    if (text === null) return;
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
  });
  document.addEventListener("click", (event) => {
    const formula = holder(event.target);
    if (formula && !formula.closest("a, summary") && getSelection().isCollapsed) copy(formula);
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches(FORMULA)) copy(event.target);
  });
})();
