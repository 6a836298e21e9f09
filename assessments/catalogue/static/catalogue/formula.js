// Work a formula on recent prices or deals as it is typed, and show the result under it.
document.addEventListener("DOMContentLoaded", () => {
  const OF_VERSION = [
    "method", "frequency", "calendar", "due", "clock", "inputs", "constants",
    "heat_value", "heat_basis", "heat_unit", "gar_to_nar_kcal",
  ];
  const OF_SERIES = ["csrfmiddlewaretoken", "series", "unit", "places", "may_be_negative"];

  for (const box of document.querySelectorAll("textarea[data-preview]:not([name*=__prefix__])")) {
    const [, prefix, own] = box.name.match(/^(.*?)([a-z]+)$/);
    const shown = Object.assign(document.createElement("div"), { className: "cf", id: `${own}-preview` });
    shown.setAttribute("aria-live", "polite");
    shown.style.marginTop = "8px";
    box.parentElement.append(shown);
    let asked, timer;

    async function work() {
      const typed = new FormData(box.form);
      const body = new URLSearchParams({ version: box.dataset.version, [own]: box.value });
      for (const name of OF_VERSION) body.set(name, typed.get(prefix + name) ?? "");
      for (const name of OF_SERIES) body.set(name, typed.get(name) ?? "");
      const wanted = box.value.trim() && (own === "formula") === (body.get("method") === "formula");
      const question = wanted ? String(body) : "";
      if (question === asked) return;
      asked = question;
      if (!wanted) return shown.replaceChildren();
      const reply = await fetch(box.dataset.preview, { method: "POST", body }).catch(() => null);
      const html = reply?.ok && !reply.redirected && (await reply.text());
      if (question !== asked) return;
      if (html) shown.innerHTML = html;
      else [shown.textContent, asked] = ["The preview could not be made. Type to try again.", null];
    }

    for (const event of ["input", "change"]) {
      box.form.addEventListener(event, () => {
        clearTimeout(timer);
        timer = setTimeout(work, 400);
      });
    }
    work();
  }
});
