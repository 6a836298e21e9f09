// A page that waits for a worker reloads until the work is done.
if (document.querySelector("[data-reload]")) setTimeout(() => location.reload(), 1500);
