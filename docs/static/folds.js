// The steps of a proof unfold one by one, or all together. A link to a folded part opens it.
document.querySelector("button.unfold")?.addEventListener("click", ({ target }) => {
  const unfold = target.textContent.startsWith("Unfold");
  target.closest("section").querySelectorAll("details").forEach((step) => (step.open = unfold));
  target.textContent = unfold ? "Fold every step" : "Unfold every step";
});

function openTarget() {
  document.querySelector("details:target")?.setAttribute("open", "");
}
addEventListener("hashchange", openTarget);
addEventListener("load", openTarget);
