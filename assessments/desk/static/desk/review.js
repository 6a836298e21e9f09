// Going through the review by keyboard. Ticks outlast the page load that follows a ruling.
(() => {
  const form = document.getElementById("signing");
  const stops = [...document.querySelectorAll(".settle [name=note], [data-stop]")];
  const boxes = [...form.querySelectorAll("[name=sign]")];
  const { pathname } = location;

  // A tick's value names the exact prices seen, so one that has changed loses its tick.
  const kept = JSON.parse(sessionStorage.getItem(pathname) ?? "{}");
  for (const box of boxes) box.checked = kept[box.value] ?? box.checked;
  const keep = () => {
    const changed = boxes.filter((box) => box.checked !== box.defaultChecked);
    sessionStorage.setItem(pathname, JSON.stringify(Object.fromEntries(changed.map((box) => [box.value, box.checked]))));
  };
  addEventListener("pagehide", keep);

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
    if (key === "x" && target.name === "sign") target.checked = !target.checked;
    go(key !== "p");
  });
})();
