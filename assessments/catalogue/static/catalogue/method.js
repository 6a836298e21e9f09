// Show only the fields that the chosen method uses, and only the methods of the chosen kind.
document.addEventListener("DOMContentLoaded", () => {
  const method = document.querySelector("select[data-unused]:not([name*=__prefix__])");
  if (!method) return;
  const unused = JSON.parse(method.dataset.unused);
  const methodsOf = JSON.parse(method.dataset.kinds);
  const { form } = method;
  const control = (name) => form.elements[method.name.replace(/method$/, name)];
  const every = new Set([...Object.values(unused).flat(), "due", "window_days"]);
  const display = (element, shown) => (element.style.display = shown ? "" : "none");
  const isShown = (element) => element.style.display !== "none";

  function showFields() {
    const hidden = new Set(unused[method.value]);
    if (control("frequency").value === "daily" && !control("due").value) hidden.add("due");
    if (control("window").value !== "days") hidden.add("window_days");
    for (const name of every) {
      const line = control(name)?.closest(".field-line");
      if (line) display(line, !hidden.has(name) || line.querySelector(".errorlist"));
    }
    for (const part of form.querySelectorAll(".form-row, fieldset.module")) {
      const lines = [...part.querySelectorAll(".field-line")];
      if (lines.length) display(part, lines.some(isShown));
    }
  }

  function offerMethods() {
    const allowed = methodsOf[form.elements.kind?.value];
    if (!allowed) return;
    for (const option of method.options) option.hidden = !allowed.includes(option.value);
    if (!allowed.includes(method.value)) {
      method.value = allowed.includes("formula") ? "formula" : allowed[0];
      method.dispatchEvent(new Event("change", { bubbles: true }));
    }
  }

  const update = () => (offerMethods(), showFields());
  form.addEventListener("change", update);
  update();
});
