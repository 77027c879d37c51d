// Added to a page by `shigen preview`: shows its state, and reloads it at the same place.
(() => {
  const version = Number(document.currentScript.dataset.version);
  const key = `shigen:${location.pathname}`;
  const banner = document.body.appendChild(document.createElement("pre"));
  banner.id = "shigen-preview";
  banner.hidden = true;
  banner.setAttribute("role", "status");
  banner.style.cssText = `position: fixed; inset: auto 0 0; z-index: 99; margin: 0; padding: 0.8em 1.2em;
    max-height: 50vh; overflow: auto; white-space: pre-wrap; font: 14px/1.6 sans-serif; color: white`;

  // Text above may have grown, so the place is kept from the nearest heading or exhibit.
  const top = (element) => element.getBoundingClientRect().top;
  const place = JSON.parse(sessionStorage.getItem(key));
  sessionStorage.removeItem(key);
  if (place) addEventListener("load", async () => {
    await document.fonts.ready;
    const mark = document.getElementById(place.id);
    scrollTo({ top: mark ? scrollY + top(mark) - place.top : place.y, behavior: "instant" });
  });

  function reload() {
    const marks = [...document.querySelectorAll(":is(h1, h2, h3, .shigen-figure)[id]")];
    const mark = scrollY > 0 && marks.findLast((element) => top(element) <= 1);
    sessionStorage.setItem(key, JSON.stringify({ y: scrollY, id: mark?.id, top: mark && top(mark) }));
    history.scrollRestoration = "manual";
    history.replaceState(null, "", location.pathname);
    location.reload();
  }

  async function ask() {
    const state = await fetch("/.state").then((answer) => answer.json()).catch(() => null);
    if (state && state.version !== version) return reload();
    const words = state ? state.error || state.doing : "shigen preview：停止 / stopped";
    if (banner.textContent !== words) banner.textContent = words;
    banner.hidden = !words;
    banner.style.background = state?.error ? "#a4262c" : "#444";
    setTimeout(ask, state ? 100 : 2000);
  }
  ask();
})();
