// Confirming proposals by keyboard, each with whether it would count.
(() => {
  const paste = document.getElementById("paste");
  paste.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) paste.requestSubmit();
  });
  const form = document.getElementById("proposals");
  if (!form) return;
  const cards = [...form.querySelectorAll("[data-proposal]")];
  const save = form.querySelector("button[name=record]");
  const tickOf = (card) => card.querySelector("[name=confirm]");
  const field = (card, name) => card.querySelector(`[data-name=${name}]`);
  const needed = (card) => [
    "kind", "market", "source", "price", ...(field(card, "kind").value === "deal" ? ["volume"] : []), "delivery",
    ...("needsTime" in card.dataset ? ["time"] : []),
  ].map((name) => field(card, name));
  const blank = (card) => needed(card).find((each) => !each.value.trim());
  const stop = (card) => (card ? (tickOf(card).checked && blank(card)) || tickOf(card) : save);

  function show(card) {
    card.classList.toggle("skipped", !tickOf(card).checked);
    card.classList.toggle("quote", ["bid", "offer"].includes(field(card, "kind").value));
    const wanted = needed(card);
    for (const each of card.querySelectorAll("[data-name]")) {
      each.classList.toggle("doubtful", wanted.includes(each) && !each.value.trim());
    }
  }

  async function ask(card) {
    const mine = card.asked = (card.asked ?? 0) + 1;
    const body = new URLSearchParams({ csrfmiddlewaretoken: form.elements.csrfmiddlewaretoken.value });
    for (const each of card.querySelectorAll("[data-name]")) body.set(each.dataset.name, each.value);
    const side = body.get("kind");
    if (!side) return card.querySelector("[data-verdict]").replaceChildren();
    for (const name of ["traded_at", "quoted_at"]) body.set(name, body.get("time"));
    body.set("side", side);
    body.set("kind", body.get("deal_kind"));
    const reply = await fetch(side === "deal" ? form.dataset.deal : form.dataset.quote, { method: "POST", body });
    const html = reply.ok && !reply.redirected ? await reply.text() : "";
    if (mine === card.asked) card.querySelector("[data-verdict]").innerHTML = html;
  }

  form.addEventListener("input", ({ target }) => {
    const card = target.closest("[data-proposal]");
    show(card);
    clearTimeout(card.timer);
    card.timer = setTimeout(() => ask(card), 300);
  });

  form.addEventListener("keydown", (event) => {
    const card = event.target.closest("[data-proposal]");
    if (!card) return;
    if (event.key === "Escape" && event.target.dataset.name && !event.target.value) {
      tickOf(card).checked = false;
      show(card);
      return stop(cards[cards.indexOf(card) + 1]).focus();
    }
    const onTick = event.target === tickOf(card);
    const step = { Enter: 1, ArrowDown: onTick && 1, ArrowUp: onTick && -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    if (event.ctrlKey || event.metaKey) return form.requestSubmit(save);
    const lacking = event.key === "Enter" && tickOf(card).checked && blank(card);
    const next = cards[Math.max(cards.indexOf(card) + step, 0)];
    (lacking || (event.key === "Enter" || !next ? stop(next) : tickOf(next))).focus();
    document.activeElement.scrollIntoView({ block: "center" });
  });

  (form.querySelector(".wrong [data-name]") ?? stop(cards[0])).setAttribute("autofocus", "");
  cards.forEach(show);
  cards.reduce((before, card) => before.then(() => ask(card)), Promise.resolve());
})();
