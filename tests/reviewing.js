// What reviewing.py measures in the browser.
({
  scrolling: async () => {
    const settle = async () => { for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame); };
    const box = (element) => element.getBoundingClientRect();
    const words = (element) => {
      const range = new Range();
      range.selectNodeContents(element.querySelector(".across") ?? element);
      return box(range);
    };
    await document.fonts.ready;
    await settle();
    const faults = [], wide = [];
    if (document.documentElement.scrollWidth > innerWidth) faults.push("the page is too wide");
    for (const shown of document.querySelectorAll("table, .shigen-figure img")) {
      const name = shown.alt ?? shown.innerText.slice(0, 40);
      let view = shown.parentElement;
      while (view !== document.body && getComputedStyle(view).overflowX === "visible") view = view.parentElement;
      const hides = box(shown).width > view.clientWidth + 2;
      const sign = view.previousElementSibling;
      const says = Boolean(sign?.checkVisibility() && sign.innerText.includes("スクロール"));
      if (hides !== says && (hides || box(shown).width <= view.clientWidth)) faults.push(`${name}: its sign is wrong`);
      // A figure is 425 points wide, and its ticks are of 8.
      if (shown.src?.includes("svg") && !shown.closest(".shigen-picture") && (8 / 425) * box(shown).width < 10)
        faults.push(`${name}: its text is under 10 px`);
      if (!hides || !shown.rows) continue;
      const first = [...shown.querySelectorAll("th, td")].filter((c) => box(c).left < box(shown).left + 2);
      wide.push({ name, view, first, last: shown.rows[shown.rows.length - 1].lastElementChild });
    }
    for (const { view } of wide) view.scrollLeft = view.scrollWidth;
    await settle();
    for (const { name, view, first, last } of wide) {
      const { left, right, width } = box(view);
      if (first.some((c) => c.innerText.trim() && (words(c).left < left - 1 || words(c).right > right + 1)))
        faults.push(`${name}: its first column is lost`);
      if (first.some((c) => c.colSpan === 1 && box(c).width > 0.6 * width))
        faults.push(`${name}: its first column hides the others`);
      if (box(last).right > right + 1) faults.push(`${name}: its last column is out of reach`);
      view.scrollLeft = 0;
    }
    return { faults, scrolled: wide.length };
  },

  covered: (rows) => {
    const faults = [];
    for (const table of document.querySelectorAll("table:has(.fact)")) {
      const numbers = [...table.querySelectorAll(".fact")];
      for (const number of [numbers[0], numbers[numbers.length >> 1]]) {
        number.scrollIntoView({ block: "center" });
        number.focus();
        const [at, box, all] = [number, document.getElementById("trace"), table].map((e) => e.getBoundingClientRect());
        const next = Math.min(all.bottom, at.bottom + rows * at.height);
        if (box.left < all.right && box.top < next && box.bottom > at.top) faults.push("covers rows");
        if (!box.height || box.top < 0 || box.bottom > innerHeight || box.right > innerWidth) faults.push("out of view");
      }
    }
    document.activeElement.blur();
    return faults;
  },

  targetInSight: () => {
    const heading = document.querySelector(":target"), at = heading.getBoundingClientRect();
    return [at.left + 5, at.right - 5].every((x) => heading.contains(document.elementFromPoint(x, at.bottom - 5)));
  },
})
