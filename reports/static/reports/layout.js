// Add, move and remove a report's charts and tables. Each row's place goes back in its ORDER field.
const orderOf = (row) => row.querySelector("[name$=-ORDER]");

for (const part of document.querySelectorAll("[data-rows]")) {
  const list = part.querySelector("ol");
  const total = part.querySelector("[name$=-TOTAL_FORMS]");
  // Every row counts as new, since the layout is stored whole.
  part.querySelector("[name$=-INITIAL_FORMS]").value = 0;
  const number = () => [...list.children].forEach((row, at) => (orderOf(row).value = at + 1));
  list.append(...[...list.children].sort((a, b) => orderOf(a).value - orderOf(b).value));
  number();

  part.addEventListener("click", ({ target }) => {
    const row = target.closest("li");
    const shown = [...list.children].filter((each) => !each.hidden);
    const at = shown.indexOf(row);
    if (target.dataset.do === "add") {
      const blank = part.querySelector("template").innerHTML;
      list.insertAdjacentHTML("beforeend", blank.replaceAll("__prefix__", total.value++));
      list.lastElementChild.querySelector("[name$=-title]").focus();
    } else if (target.dataset.do === "remove") {
      row.hidden = true;
      row.querySelector("[name$=-DELETE]").value = "on";
    } else if (target.dataset.do) {
      if (target.dataset.do === "up") shown[at - 1]?.before(row);
      else shown[at + 1]?.after(row);
      target.focus();
    }
    number();
  });
}

// A browser completes a whole box, so each suggestion begins with the codes already typed.
function suggestAfter({ target }) {
  if (!target.matches?.("[data-codes]")) return;
  const typed = target.value.match(/^.*[,\s]/)?.[0] ?? "";
  if (typed === (target.list.dataset.typed ?? "")) return;
  target.list.dataset.typed = typed;
  for (const option of target.list.options) {
    option.dataset.code ??= option.value;
    option.value = typed + option.dataset.code;
  }
}
document.addEventListener("input", suggestAfter);
document.addEventListener("focusin", suggestAfter);
