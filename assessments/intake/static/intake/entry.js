// Asks the server, as the reporter types, whether the input would count.
(() => {
  const form = document.getElementById("entry");
  const verdict = document.getElementById("verdict");
  if (!verdict) return;
  let timer, asked = 0;

  async function ask() {
    const mine = ++asked;
    const body = new FormData(form);
    body.delete("attachments");
    const reply = await fetch(form.dataset.verdict, { method: "POST", body });
    if (!reply.ok || reply.redirected) return;
    const html = await reply.text();
    if (mine === asked) verdict.innerHTML = html;
  }

  // Leaving a name that only one entry starts with completes it.
  function complete(field) {
    const typed = field.value.trim().toLowerCase();
    if (!field.list || !typed) return;
    const fits = [...field.list.options].filter((each) => each.value.toLowerCase().startsWith(typed));
    if (fits.length === 1) field.value = fits[0].value;
  }

  const soon = () => { clearTimeout(timer); timer = setTimeout(ask, 200); };
  form.addEventListener("input", soon);
  form.addEventListener("focusout", ({ target }) => { complete(target); soon(); });
  if (form.elements.price.value) ask();
})();
