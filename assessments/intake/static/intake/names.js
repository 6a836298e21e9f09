// Leaving a name that only one entry starts with completes it. An unknown company is added in place.
(() => {
  const template = document.getElementById("new-company");
  const boxOf = (field) => field.parentElement.querySelector(".adding");

  function complete(field) {
    const typed = field.value.trim().toLowerCase();
    const options = [...field.list.options];
    const names = (option) => [option.value, field.list.id === "markets" ? option.text : ""].map((name) => name.toLowerCase());
    const exact = options.filter((option) => names(option).includes(typed));
    const fits = exact.length ? exact : options.filter((option) => names(option).some((name) => name.startsWith(typed)));
    if (fits.length === 1) settle(field, fits[0].value);
    return fits.length === 1;
  }

  function settle(field, name) {
    boxOf(field)?.remove();
    if (field.value === name) return;
    field.value = name;
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }

  async function ask(url, options) {
    const reply = await fetch(url, options);
    return reply.ok && !reply.redirected ? reply.json() : { problem: "The company could not be looked up." };
  }

  async function offer(field) {
    const typed = field.value;
    const { name, problem } = await ask(`${template.dataset.url}?${new URLSearchParams({ name: typed })}`);
    if (field.value !== typed) return;
    if (name) return settle(field, name);
    if (!boxOf(field)) field.after(template.content.cloneNode(true));
    boxOf(field).querySelector("small").textContent = problem;
  }

  async function add(box) {
    const field = box.previousElementSibling;
    const body = new URLSearchParams({
      csrfmiddlewaretoken: field.form.elements.csrfmiddlewaretoken.value,
      name: field.value,
      type: box.querySelector("select").value,
      group: box.querySelector("input").value,
    });
    const { name, problem } = await ask(template.dataset.url, { method: "POST", body });
    if (!name) return void (box.querySelector("small").textContent = problem);
    field.list.append(new Option("", name));
    field.focus();
    for (const other of document.querySelectorAll("[list=companies]")) {
      if (other.value === field.value) settle(other, name);
    }
    field.dispatchEvent(new Event("input", { bubbles: true }));
  }

  document.addEventListener("focusout", ({ target }) => {
    if (!target.list) return;
    if (!target.value.trim()) return boxOf(target)?.remove();
    if (!complete(target) && target.list.id === "companies") offer(target);
  });
  // What was wrong with a field no longer applies once it is retyped.
  document.addEventListener("input", ({ target }) => {
    if (!target.parentElement.matches(".wrong")) return;
    target.parentElement.classList.remove("wrong");
    target.parentElement.querySelectorAll(":scope > .error").forEach((each) => each.remove());
  });
  document.addEventListener("click", ({ target }) => {
    if (target.matches(".adding button")) add(target.parentElement);
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    const box = event.target.closest(".adding");
    const waiting = event.target.form?.querySelector(".adding:not(.skipped *) select");
    const field = event.target;
    const unknown = field.list && field.value.trim() && !complete(field) && field.list.id === "companies";
    if (!box && !unknown && !waiting?.isConnected) return;
    // Saving would only be refused, so go to the company that is missing.
    event.preventDefault();
    event.stopPropagation();
    if (box) add(box);
    else if (unknown) offer(field).then(() => document.activeElement === field && boxOf(field)?.querySelector("select").focus());
    else waiting.focus();
  }, true);
  for (const field of document.querySelectorAll(".wrong > [list=companies]")) {
    if (field.value) offer(field);
  }
})();
