"""What lets a page's wide tables and figures scroll sideways, and shows that they do.

The documents, the index and the executed notebooks share it. A page's own styles come after it.
"""

_STYLE = """
.scrolls { position: relative; min-width: 0; }
.scrolls > div { overflow-x: auto; }
.scrolls > small { display: none; }
.scrolls.wide > small {
  display: block; color: #1d4f91; font: 0.75rem/1.8 var(--gothic, sans-serif); text-align: right;
}
.scrolls.more::after {
  content: ""; position: absolute; inset: 1.35rem 0 0 auto; width: 1.2rem; pointer-events: none;
  background: linear-gradient(to left, #0004, #0000);
}
[data-kept] { position: sticky; z-index: 1; left: 0; background-color: #fff; }
[data-kept="1"] { left: var(--kept-1); }
[data-kept="2"] { left: var(--kept-2); }
[data-kept].last { box-shadow: inset -1px 0 #999; }
.scrolls .narrowed {
  min-width: 7rem !important; white-space: normal !important; overflow-wrap: anywhere;
}
.scrolls .across { position: sticky; left: 0.45em; width: fit-content; white-space: normal; }
.scrolls.wide .across { max-width: calc(100vw - 4rem); }
@media print {
  .scrolls > div { overflow: visible; }
  .scrolls.wide > small, .scrolls.more::after { display: none; }
}
"""  # not a message

_SCRIPT = """
addEventListener("DOMContentLoaded", () => {
  const MOST_COLUMNS = 3, MOST_KEPT = 0.5;  // the second, of the visible width

  // Returns the cells that begin in each column. A merged cell takes places in the rows below.
  function columnsOf(table) {
    const columns = [], freeFrom = [];
    for (const row of table.rows) {
      let column = 0;
      for (const cell of row.cells) {
        while (freeFrom[column] > row.rowIndex) column++;
        (columns[column] ??= []).push(cell);
        for (let n = 0; n < cell.colSpan; n++) freeFrom[column++] = row.rowIndex + cell.rowSpan;
      }
    }
    return columns;
  }

  // Keeps the first column in view, and the other columns that name a row if they leave room.
  function keep(table, view) {
    for (const cell of table.querySelectorAll("[data-kept]")) delete cell.dataset.kept;
    if (view.scrollWidth <= view.clientWidth + 1) return;
    const stub = Math.min(table.closest("[data-stub]")?.dataset.stub ?? 1, MOST_COLUMNS);
    const room = MOST_KEPT * view.clientWidth;
    let left = 0, last = [];
    for (const [number, cells] of columnsOf(table).slice(0, stub).entries()) {
      const own = (cells ?? []).filter((cell) => cell.colSpan === 1);
      const width = () => own[0]?.getBoundingClientRect().width ?? 0;
      if (number && left + width() > room) break;
      if (width() > room) for (const cell of own) cell.classList.add("narrowed");
      for (const cell of cells ?? []) {
        if (number + cell.colSpan > stub) holdWords(cell);
        else cell.dataset.kept = number;
        cell.classList.remove("last");
      }
      table.style.setProperty(`--kept-${number}`, `${left}px`);
      [left, last] = [left + width(), own];
    }
    for (const cell of last) cell.classList.add("last");
    view.style.scrollPaddingLeft = `${left}px`;
  }

  // A cell across the table cannot stay, but its words can.
  function holdWords(cell) {
    if (cell.querySelector(".across")) return;
    const words = Object.assign(document.createElement("div"), { className: "across" });
    words.append(...cell.childNodes);
    cell.append(words);
  }

  for (const content of document.querySelectorAll("table, .shigen-figure img")) {
    const [frame, sign, view] = ["div", "small", "div"].map((tag) => document.createElement(tag));
    frame.className = "scrolls";
    sign.textContent = "横にスクロール →";
    content.replaceWith(frame);
    frame.append(sign, view);
    view.append(content);
    const hidden = () => view.scrollWidth - view.clientWidth;
    const shade = () => frame.classList.toggle("more", hidden() - view.scrollLeft > 1);
    const update = () => {
      frame.classList.toggle("wide", hidden() > 1);
      if (content.rows) keep(content, view);
      shade();
    };
    view.addEventListener("scroll", shade, { passive: true });
    // Left to the next frame, since it may change the sizes that are observed.
    const sizes = new ResizeObserver(() => requestAnimationFrame(update));
    sizes.observe(content);
    sizes.observe(view);
  }
});
"""

SCROLLING = f"<style>{_STYLE}</style>\n<script>{_SCRIPT}</script>\n"
