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
  });
})();
