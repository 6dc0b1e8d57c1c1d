"use strict";
// The boxes hold the settings. The shape is drawn from them here, at once; all else comes from the server.
const $ = (id) => document.getElementById(id);
const form = document.querySelector("form");
const controls = [...form.querySelectorAll(".control")].map((row) => {
  const [slider, box] = row.querySelectorAll("input");
  return { slider, box, stops: JSON.parse(slider.dataset.stops ?? "null") };
});
const settings = () => new URLSearchParams(controls.map(({ box }) => [box.name, box.value])).toString();
const numberIn = (box) => Number(box.value.replace("−", "-"));
const range = (n) => [...Array(n).keys()];
const line = (points) => points.map(([x, y], k) => `${k ? "L" : "M"}${x.toFixed(4)} ${y.toFixed(4)}`).join("");

function placeSlider({ slider, box, stops }) {
  const x = numberIn(box);
  if (!Number.isFinite(x)) return;
  const distances = stops?.map((stop) => Math.abs(stop - x));
  slider.value = stops ? distances.indexOf(Math.min(...distances)) : x;
  slider.setAttribute("aria-valuetext", box.value);
  box.setAttribute("value", box.value); // a browser saves the attribute
}

function drawShape() {
  const a = range(5).map((k) => [numberIn($(`re${k}`)), numberIn($(`im${k}`))]);
  const psi = (r, t) => {
    let [x, y] = [r * Math.cos(t), r * Math.sin(t)];
    a.forEach(([re, im], k) => {
      const [c, s] = [Math.cos(k * t) / r ** k, -Math.sin(k * t) / r ** k];
      [x, y] = [x + re * c - im * s, y + re * s + im * c];
    });
    return [x, y];
  };
  const step = Math.PI / 12; // in log w, the cells are squares
  const circle = (r) => line(range(240).map((j) => psi(r, (j * Math.PI) / 120))) + "Z";
  const ray = (t) => line(range(30).map((j) => psi(Math.exp(1.8 * (j / 29) ** 2), t)));
  const grid = [...range(6).map((j) => circle(Math.exp(step * (j + 1)))), ...range(24).map((j) => ray(step * j))];
  const readable = a.flat().every(Number.isFinite);
  $("boundary").setAttribute("d", readable ? circle(1) : "");
  $("grid").setAttribute("d", readable ? grid.join("") : "");
}

function drawAnswer() {
  const { recovered, faults } = JSON.parse($("answer").dataset.drawing);
  $("recovered").setAttribute("d", recovered.length ? line(recovered) + "Z" : "");
  $("faults").setAttribute("d", faults.map((point) => line([point, point])).join(""));
}

// The settings that each part of the page was made for. A part is stale unless they are the present ones.
const shown = { result: settings(), pictures: settings() };
const partsOf = { result: ["answer", "example", "recovered", "faults"], pictures: ["pictures"] };
const stalePart = () => Object.keys(shown).find((part) => shown[part] !== settings());

function markStale() {
  for (const [part, ids] of Object.entries(partsOf))
    for (const id of ids) $(id).setAttribute("aria-busy", shown[part] !== settings());
  $("state").textContent = { result: "Solving… The faint result is for earlier settings.", pictures: "Drawing…" }[stalePart()] ?? "";
}

function show(part, html) {
  if (part === "pictures") return void ($("pictures").innerHTML = html);
  const fresh = new DOMParser().parseFromString(html, "text/html");
  for (const id of ["answer", "example"]) $(id).replaceWith(fresh.getElementById(id));
  drawAnswer();
}

// One request at a time. Each asks for the settings of its own moment, so the last one is for the last move.
let asking = false;
async function catchUp() {
  if (asking) return;
  asking = true;
  try {
    for (let part; (part = stalePart()); markStale()) {
      const asked = settings();
      const reply = await fetch(`/${part}?${asked}`);
      if (!reply.ok) throw new Error(reply.statusText);
      show(part, await reply.text());
      shown[part] = asked;
      if (stalePart() === "pictures") {
        markStale();
        await new Promise((resume) => setTimeout(resume, 150)); // they take longer, so they wait for a pause
      }
    }
  } catch {
    $("state").textContent = "The laboratory gave no answer. If it has stopped, run faberkit lab again.";
  } finally {
    asking = false;
  }
}

let addressTimer;
function changed() {
  $("notice").textContent = "";
  drawShape();
  markStale();
  catchUp();
  clearTimeout(addressTimer); // browsers limit how often an address may change
  addressTimer = setTimeout(() => history.replaceState(null, "", `/?${settings()}`), 50);
}

for (const control of controls) {
  const { slider, box, stops } = control;
  placeSlider(control);
  slider.addEventListener("input", () => {
    box.value = stops ? stops[slider.value] : slider.value;
    placeSlider(control);
    changed();
  });
  box.addEventListener("input", () => {
    placeSlider(control);
    changed();
  });
}
for (const link of document.querySelectorAll(".preset"))
  link.addEventListener("click", (event) => {
    event.preventDefault();
    for (const [key, value] of new URL(link.href).searchParams) $(key).value = value;
    controls.forEach(placeSlider);
    changed();
    $("shape").scrollIntoView({ block: "nearest" });
  });
drawShape();
drawAnswer();

if (location.protocol === "file:") {
  for (const input of form.querySelectorAll("input")) input.disabled = true;
  for (const element of [$("presets"), $("save")?.parentElement, form.querySelector(".preset")]) element?.remove();
  $("notice").textContent = "This is a saved copy. To change the settings, run faberkit lab.";
}
