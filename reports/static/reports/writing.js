// Insert references and the first draft, and keep the preview in step with the words.
const form = document.querySelector("#words");
const live = document.querySelector("#live");
let box = form.elements.commentary;
let timer;
let asked = 0;

async function refresh() {
  const mine = ++asked;
  const reply = await fetch(live.dataset.url, { method: "POST", body: new FormData(form) }).catch(() => null);
  const html = reply?.ok && !reply.redirected ? await reply.text() : null;
  if (mine !== asked) return;
  if (html === null) live.textContent = "The preview could not be made. Your words are still here.";
  else live.innerHTML = html;
}

function insert(text) {
  box.focus();
  // Unlike setting the value, this can be undone.
  if (!document.execCommand("insertText", false, text)) box.setRangeText(text, box.selectionStart, box.selectionEnd, "end");
  form.dispatchEvent(new Event("input"));
}

form.addEventListener("focusin", ({ target }) => {
  if (target.matches("textarea")) box = target;
});
form.addEventListener("input", () => {
  clearTimeout(timer);
  timer = setTimeout(refresh, 500);
});
document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-insert]");
  if (!button || box.readOnly) return;
  let gap = "";
  if (button.id === "first-draft") {
    box = form.elements.commentary;
    box.setSelectionRange(box.value.length, box.value.length);
    gap = box.value ? "\n\n" : "";
  }
  insert(gap + button.dataset.insert);
});
if (!form.elements.commentary.readOnly) refresh();
