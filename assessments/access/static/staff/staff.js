// Behaviour shared by the desk's pages. Every page also works without it.
document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-submit]")) target.form.requestSubmit();
  if (target.matches("[data-tick-all]")) {
    target.closest(target.dataset.tickAll).querySelectorAll("td input[type=checkbox]")
      .forEach((box) => { box.checked = target.checked; });
  }
});

setInterval(() => {
  for (const clock of document.querySelectorAll("[data-closes]")) {
    const minutes = Math.floor((Date.parse(clock.dataset.closes) - Date.now()) / 60000);
    if (minutes < 0) clock.textContent = "closed";
    else if (minutes < 60) clock.textContent = `in ${minutes} min`;
    else if (minutes < 2880) {
      clock.textContent = `in ${Math.floor(minutes / 60)} h ${String(minutes % 60).padStart(2, "0")} min`;
    }
  }
}, 20000);

// A page that waits for a worker reloads until the work is done.
document.addEventListener("DOMContentLoaded", () => {
  if (document.querySelector("[data-reload]")) setTimeout(() => location.reload(), 1200);
});

// The theme hides the page until Alpine starts, and a browser will not focus a hidden field.
document.addEventListener("alpine:initialized", () => {
  requestAnimationFrame(() => {
    document.querySelector(".cf [autofocus]")?.focus();
    document.querySelector("#content .errorlist")?.scrollIntoView({ block: "center" });
  });
});

// Enter presses a form's first button, unless the box belongs to the button beside it.
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.matches("[data-for-next]")) {
    event.preventDefault();
    event.target.nextElementSibling.click();
  }
});

// The theme would write a chosen file's name into the nearest text box.
document.addEventListener("change", (event) => {
  if (event.target.matches(".cf input[type=file]")) event.stopPropagation();
}, true);
