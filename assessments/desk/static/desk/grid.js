// Moving about the survey grid, and pasting into it, as in a spreadsheet.
(() => {
  const grid = document.getElementById("grid");
  const rows = [...grid.querySelectorAll("[data-row]")].map((row) => [...row.querySelectorAll("input")]);
  const placeOf = (cell) => {
    const row = rows.findIndex((each) => each.includes(cell));
    return [row, rows[row].indexOf(cell)];
  };

  grid.addEventListener("keydown", (event) => {
    const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    if (event.ctrlKey || event.metaKey) return event.target.form.requestSubmit();
    const [row, column] = placeOf(event.target);
    rows[row + step]?.[column]?.select();
  });

  grid.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text").replace(/\r?\n$/, "");
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    const [top, left] = placeOf(event.target);
    const block = text.split(/\r?\n/).map((line) => line.split("\t"));
    // A block that overhangs the grid is probably out of line with it, so none of it is taken.
    if (block.some((line, down) => line.some((value, across) => value.trim() && !rows[top + down]?.[left + across]))) {
      event.target.setCustomValidity("That block does not fit from this cell. Nothing was pasted.");
      event.target.reportValidity();
      setTimeout(() => event.target.setCustomValidity(""), 3000);
      return;
    }
    block.forEach((line, down) => line.forEach((value, across) => {
      const cell = rows[top + down]?.[left + across];
      if (cell) cell.value = value.trim();
    }));
    soon();
  });

  // Asks the server, as the reporter types, what is amiss with each answer.
  const form = grid.closest("form");
  let timer, asked = 0;

  async function ask() {
    const mine = ++asked;
    const body = new FormData(form);
    body.set("check", "yes");
    const reply = await fetch(location.href, { method: "POST", body });
    if (!reply.ok || reply.redirected) return;
    const warnings = await reply.json();
    if (mine !== asked) return;
    for (const row of grid.querySelectorAll("[data-row]")) {
      const said = [];
      for (const cell of row.querySelectorAll("input")) {
        const warning = warnings[cell.name];
        cell.classList.toggle("doubtful", Boolean(warning));
        if (warning) said.push(`${cell.dataset.period} ${cell.value}: ${warning}`.trim());
      }
      row.querySelector("[data-warnings]").textContent = said.join(" ");
    }
  }

  function soon() {
    clearTimeout(timer);
    timer = setTimeout(ask, 300);
  }
  form.addEventListener("input", soon);

  const saved = new Map(Object.entries(JSON.parse(document.getElementById("saved").textContent)));
  const { source } = form.elements;
  function showSaved() {
    const answers = saved.get(source.value) ?? {};
    for (const cell of rows.flat()) {
      cell.nextElementSibling.textContent = answers[cell.name] ? `saved ${answers[cell.name]}` : "";
    }
  }
  source.addEventListener("input", showSaved);
  // After a save the source is still there, and typing replaces it with the next.
  source.addEventListener("focus", () => source.select());
  showSaved();
})();
