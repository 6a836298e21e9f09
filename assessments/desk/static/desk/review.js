// Going through the review by keyboard. Ticks outlast the page load that follows a ruling.
(() => {
  const form = document.getElementById("signing");
  const stops = [...document.querySelectorAll(".settle [name=note], [data-stop]")];
  const boxes = [...form.querySelectorAll("[name=sign]")];
  const groups = [...form.querySelectorAll("[data-tick-all]")];
  const { pathname } = location;

  // A tick is kept for the exact prices seen, which its value names, so one that has changed loses
  // it. A market that was unticked stays so, whatever its prices have become.
  const kept = JSON.parse(sessionStorage.getItem(pathname) ?? "{}");
  const marketOf = (box) => box.value.split("|")[0];
  for (const box of boxes) {
    if (marketOf(box) in kept) box.checked = kept[marketOf(box)] === box.value;
  }
  const shown = new Map(boxes.map((box) => [box, box.checked]));

  function ticksChanged() {
    for (const box of boxes.filter((box) => box.checked !== shown.get(box))) {
      shown.set(box, box.checked);
      kept[marketOf(box)] = box.checked && box.value;
    }
    sessionStorage.setItem(pathname, JSON.stringify(kept));
    for (const group of groups) {
      const members = boxes.filter((box) => group.closest(group.dataset.tickAll).contains(box));
      group.checked = members.every((box) => box.checked);
      group.indeterminate = !group.checked && members.some((box) => box.checked);
    }
  }
  // On the window, so that a group's tick has reached its rows.
  addEventListener("change", ticksChanged);
  ticksChanged();

  let at = stops[0];
  at.setAttribute("autofocus", "");
  document.addEventListener("focusin", ({ target }) => { at = target; });

  function go(forward) {
    const side = forward ? Node.DOCUMENT_POSITION_FOLLOWING : Node.DOCUMENT_POSITION_PRECEDING;
    const next = stops.filter((stop) => at.compareDocumentPosition(stop) & side).at(forward ? 0 : -1);
    next?.focus();
    next?.scrollIntoView({ block: "center" });
  }

  document.addEventListener("keydown", (event) => {
    const { key, target } = event;
    // A key that is held down ticks, rules on or signs nothing more.
    const acts = event.altKey || key === "Enter" || key === "x";
    if (event.repeat && acts && (event.altKey || !target.matches("textarea, input:not([type=checkbox])"))) {
      return event.preventDefault();
    }
    const ruling = event.altKey && { KeyA: "accept", KeyX: "exclude" }[event.code];
    if (ruling && target.closest(".settle")) {
      event.preventDefault();
      return target.form?.querySelector(`[name=do][value=${ruling}]`)?.click();
    }
    if (target.matches("textarea, select, input:not([type=checkbox])")) {
      if (key === "Escape") target.blur();
      return;
    }
    if (event.altKey) return;
    if (event.ctrlKey || event.metaKey) {
      if (key === "Enter") form.requestSubmit();
      return;
    }
    // Enter on a tick would sign the whole page.
    if (!["n", "p", "x"].includes(key) && !(key === "Enter" && target.type === "checkbox")) return;
    event.preventDefault();
    if (key === "x" && target.name === "sign") target.click();
    go(key !== "p");
  });
})();
