// Dragging across the chart sets the form's dates, so the downloads and the address follow the zoom.
(() => {
  const form = document.getElementById("view");
  const [from, to] = [form.elements.from, form.elements.to];
  form.elements.span.addEventListener("change", () => (from.value = to.value = ""));
  form.elements.compare.addEventListener("change", () => {
    if (form.elements.compare_period) form.elements.compare_period.value = "";
  });

  const canvas = document.querySelector("[data-chart]");
  const chart = canvas && Chart.getChart(canvas);
  if (!chart || !chart.data.datasets.some(({ data }) => data.length > 1)) return;
  canvas.dataset.zoom = "";
  const LEAST_PIXELS = 8;
  const HALF_A_DAY = 43_200_000;
  const band = Object.assign(document.createElement("div"), { className: "band" });
  const across = (event) => Math.max(chart.chartArea.left, Math.min(chart.chartArea.right, event.offsetX));
  const dayAt = (x) => new Date(chart.scales.x.getValueForPixel(x) + HALF_A_DAY).toISOString().slice(0, 10);
  let start = null;
  const stop = () => {
    start = null;
    band.remove();
  };

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button || event.offsetY > chart.chartArea.bottom) return;
    start = across(event);
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (start === null) return;
    const { top, height } = chart.chartArea;
    const box = { top, height, left: Math.min(start, across(event)), width: Math.abs(across(event) - start) };
    for (const [side, pixels] of Object.entries(box)) band.style[side] = `${pixels}px`;
    canvas.after(band);
  });
  canvas.addEventListener("pointerup", (event) => {
    if (start !== null && Math.abs(across(event) - start) >= LEAST_PIXELS) {
      [from.value, to.value] = [dayAt(start), dayAt(across(event))].sort();
      form.requestSubmit();
    }
    stop();
  });
  canvas.addEventListener("pointercancel", stop);
  addEventListener("keydown", (event) => event.key === "Escape" && stop());
})();
