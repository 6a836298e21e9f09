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

  form.addEventListener("input", () => { clearTimeout(timer); timer = setTimeout(ask, 200); });
  if (form.elements.price.value) ask();
})();
