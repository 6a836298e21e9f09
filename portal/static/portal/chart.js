// Draws the page's price chart, which can be read by pointer or by the arrow keys.
(() => {
  const canvas = document.querySelector("[data-chart]");
  const { unit, lines, byMonth } = JSON.parse(document.getElementById(canvas.dataset.chart).textContent);
  const colours = ["#0f4c5c", "#c8551b", "#5f8d4e"];
  const form = { timeZone: "UTC", month: "short", year: "numeric", ...(byMonth ? {} : { day: "numeric" }) };
  const dated = (time) => new Date(time).toLocaleDateString("en-GB", form);
  const DAY = 86_400_000;
  // A tick between two midnights would name the day before the point beside it.
  const onWholeDays = (axis) => {
    axis.ticks = [...new Set(axis.ticks.map(({ value }) => Math.round(value / DAY) * DAY))].map((value) => ({ value }));
  };
  Chart.defaults.font.family = "Inter, sans-serif";

  const chart = new Chart(canvas, {
    type: "line",
    data: {
      datasets: lines.map(({ name, points, unit: own = unit }, index) => ({
        label: name,
        unit: own,
        yAxisID: own === unit ? "y" : "other",
        data: points.map(([day, text]) => ({ x: Date.parse(day), y: Number(text), text })),
        borderColor: colours[index],
        backgroundColor: colours[index],
        borderWidth: index ? 1.3 : 2,
        pointRadius: points.length < 12 ? 3 : 0,
        stepped: byMonth,
      })),
    },
    options: {
      animation: false,
      maintainAspectRatio: false,
      interaction: { mode: "nearest", axis: "x", intersect: false },
      scales: {
        x: { type: "linear", bounds: "data", afterBuildTicks: onWholeDays, grid: { display: false }, ticks: { callback: dated, maxTicksLimit: 7, maxRotation: 0, autoSkipPadding: 24 } },
        y: { title: { display: true, text: unit } },
        other: { display: "auto", position: "right", grid: { display: false }, title: { display: true, text: lines.at(-1)?.unit } },
      },
      plugins: {
        legend: { display: false },
        tooltip: {
          callbacks: { title: ([item]) => dated(item.raw.x), label: (item) => `${item.dataset.label}: ${item.raw.text} ${item.dataset.unit}` },
        },
      },
    },
  });

  // The canvas's own legend would clip a long name on a phone. Pressing a name hides its line.
  chart.data.datasets.forEach(({ label, borderColor }, number) => {
    const key = Object.assign(document.createElement("button"), { type: "button", textContent: label });
    key.style.setProperty("--line", borderColor);
    key.setAttribute("aria-pressed", true);
    key.addEventListener("click", () => {
      chart.setDatasetVisibility(number, !chart.isDatasetVisible(number));
      key.setAttribute("aria-pressed", chart.isDatasetVisible(number));
      chart.update();
    });
    document.getElementById("chart-legend").append(key);
  });

  const points = chart.data.datasets[0]?.data ?? [];
  let index = points.length;
  canvas.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1, Home: -Infinity, End: Infinity }[event.key];
    if (!step || !points.length) return;
    event.preventDefault();
    index = Math.max(0, Math.min(points.length - 1, index + step));
    chart.tooltip.setActiveElements([{ datasetIndex: 0, index }], { x: 0, y: 0 });
    chart.update();
    document.getElementById("chart-reading").textContent = `${dated(points[index].x)}: ${points[index].text} ${unit}`;
  });
})();
