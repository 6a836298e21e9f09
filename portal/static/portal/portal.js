// A page that waits for a worker reloads until the work is done.
if (document.querySelector("[data-reload]")) setTimeout(() => location.reload(), 1500);

for (const link of document.querySelectorAll(".top nav a")) {
  if (location.pathname.startsWith(link.pathname)) link.setAttribute("aria-current", "true");
}
