// Shows where a number came from, when it is pointed at, tapped or focused.
(() => {
  const { facts, sources } = JSON.parse(document.getElementById("facts").textContent);
  const box = Object.assign(document.createElement("div"), { id: "trace", hidden: true });
  box.setAttribute("role", "dialog");
  box.setAttribute("aria-label", "数値の出所");
  document.body.append(box);
  const [GAP, NARROWEST] = [8, 240];  // in pixels
  let shown = null;
  let timer = 0;

  // A table is one stop for the Tab key, and the arrow keys move within it.
  const entered = new Set();
  for (const number of document.querySelectorAll(".fact")) {
    const table = number.closest("table");
    number.tabIndex = table && entered.has(table) ? -1 : 0;
    entered.add(table);
  }

  const element = (tag, properties, ...children) => {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  };

  function show(number) {
    clearTimeout(timer);
    hide();
    const [value, unit, error, index, row] = facts[number.dataset.fact];
    const { name, file, folder = "", notebook, cell } = sources[index];
    const lines = [
      ["丸める前の値", value + unit],
      ["モンテカルロ誤差", error === null ? "" : `±${error}${unit}（標準誤差）`],
      ["出所", file ? element("a", { href: file }, name) : folder + name],
      ["該当する行", row],
      ["計算の過程", notebook && element("a", { href: `${notebook}#${cell}` }, "ノートブックを開く")],
    ].filter(([, content]) => content);
    const entries = lines.flatMap(([term, content]) => [element("dt", {}, term), element("dd", {}, content)]);
    box.replaceChildren(element("dl", {}, ...entries));
    box.hidden = false;
    shown = number;
    number.setAttribute("aria-describedby", box.id);
    place(number);
  }

  // A table's rows are read against each other, so the box goes beside, under or over the whole
  // table. Where that fills the window, it goes to the edge that is farther from the number.
  function place(number) {
    const at = number.getBoundingClientRect();
    const clear = (number.closest(".scrolls > div") ?? number).getBoundingClientRect();
    const right = document.documentElement.clientWidth - GAP;
    const beside = number.closest("table") && right - clear.right - GAP >= NARROWEST;
    Object.assign(box.style, { left: "0", maxWidth: beside ? `${right - clear.right - GAP}px` : "" });
    const lowest = innerHeight - box.offsetHeight - GAP;
    const farEdge = at.top < innerHeight / 2 ? lowest : GAP;
    const tops = beside ? [Math.min(at.top, lowest)] : [clear.bottom + 2, clear.top - box.offsetHeight - 2];
    const left = beside ? clear.right + GAP : Math.min(at.left, right - box.offsetWidth);
    box.style.left = `${scrollX + Math.max(left, GAP)}px`;
    box.style.top = `${scrollY + (tops.find((top) => top >= 0 && top <= lowest) ?? farEdge)}px`;
  }

  function hide() {
    box.hidden = true;
    shown?.removeAttribute("aria-describedby");
    shown = null;
  }

  const later = (action, milliseconds) => {
    clearTimeout(timer);
    timer = setTimeout(action, milliseconds);
  };

  function neighbour(number, key) {
    const all = [...number.closest("table").querySelectorAll(".fact")];
    const step = key === "ArrowLeft" || key === "ArrowUp" ? -1 : 1;
    if (key === "ArrowLeft" || key === "ArrowRight") return all[all.indexOf(number) + step];
    const cell = number.closest("td");
    const column = all.filter((other) => other.closest("td")?.cellIndex === cell.cellIndex);
    return column[column.indexOf(number) + step];
  }

  // The delays let the pointer cross other numbers on its way to the links.
  document.addEventListener("mousemove", ({ target }) => {
    const number = target.closest?.(".fact");
    if (number === shown || box.contains(target)) clearTimeout(timer);
    else if (number) later(() => show(number), shown ? 150 : 0);
    else if (shown && shown !== document.activeElement) later(hide, 300);
  });
  document.addEventListener("focusin", ({ target }) => {
    if (target.matches(".fact")) show(target);
    else if (!box.contains(target)) hide();
  });
  document.addEventListener("click", ({ target }) => {
    if (!target.closest(".fact, #trace")) hide();
  });
  document.addEventListener("keydown", (event) => {
    const { key, target } = event;
    const links = [...box.querySelectorAll("a")];
    const leaving = key === "Tab" && target === links.at(event.shiftKey ? 0 : -1);
    if (shown && (key === "Escape" || leaving)) {
      if (box.contains(target)) shown.focus();
      hide();
    } else if (key === "Enter" && target.matches(".fact")) {
      show(target);
      box.querySelector("a")?.focus();
    } else if (key.startsWith("Arrow") && target.matches("td .fact")) {
      neighbour(target, key)?.focus();
    } else return;
    event.preventDefault();
  });
})();
