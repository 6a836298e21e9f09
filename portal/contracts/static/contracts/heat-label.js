// The calculator's heat value is in the unit of whichever index is chosen.
const units = JSON.parse(document.getElementById("heat-units").textContent);
const label = document.querySelector("label[for=id_heat]");

document.getElementById("id_code").addEventListener("change", (event) => {
  label.textContent = [label.textContent.split(",")[0], units[event.target.value]].filter(Boolean).join(", ");
});
