// Insert references and the first draft, and keep the preview in step with the words.
const form = document.querySelector("#words");
const live = document.querySelector("#live");
let box = form.elements.commentary;
let timer;
let asked = 0;
let unsaved = "unsaved" in form.dataset;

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

// A caret inside a reference moves to its end, so that one is never put inside another.
function leaveReference() {
  for (const { 0: text, index } of box.value.matchAll(/\{\{[^{}\n]*\}\}/g)) {
    const end = index + text.length;
    const inside = (at) => index < at && at < end;
    if (inside(box.selectionStart) || inside(box.selectionEnd)) box.setSelectionRange(end, end);
  }
}

form.addEventListener("focusin", ({ target }) => {
  if (target.matches("textarea")) box = target;
});
form.addEventListener("input", () => {
  unsaved = true;
  clearTimeout(timer);
  timer = setTimeout(refresh, 500);
});
document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-insert]");
  if (!button || box.readOnly) return;
  let gap;
  if (button.id === "first-draft") {
    box = form.elements.commentary;
    if (box.value.includes(button.dataset.insert)) return box.focus();
    box.setSelectionRange(box.value.length, box.value.length);
    gap = box.value ? "\n\n" : "";
  } else {
    leaveReference();
    gap = /[\p{L}\d}]$/u.test(box.value.slice(0, box.selectionStart)) ? " " : "";
  }
  insert(gap + button.dataset.insert);
});
form.addEventListener("submit", () => (unsaved = false));
window.addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
if (!box.readOnly) {
  // Until the writer puts the caret somewhere, a figure goes after the words and not before them.
  box.setSelectionRange(box.value.length, box.value.length);
  // A price may have been published or corrected while the writer was elsewhere.
  window.addEventListener("focus", refresh);
  refresh();
}
