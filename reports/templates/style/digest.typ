// The digest's page: large Gothic type, and figures that share what room the words leave.
#let accent = rgb("#1D4F91")
#let foot = 26mm
#let text-width = 176mm
#let smallest-figure = 0.5 // of the text's width; longer prose runs on to another page

#set text(font: gothic, size: 11pt)
#set par(first-line-indent: 0em, leading: 0.5em, spacing: 0.9em)
#set page(
  margin: (x: (210mm - text-width) / 2, top: 18mm, bottom: foot),
  header: page-header([]),
  header-ascent: 5mm,
  footer-descent: 3mm,
  footer: context {
    set text(size: 8.5pt, fill: luma(70))
    block(width: 100%, stroke: (top: 0.4pt + luma(130)), inset: (top: 0.6em), {
      for note in query(<digest-footer>) { note.value }
    })
  },
)
#show heading.where(level: 1): it => {
  pagebreak(weak: true)
  block(width: 100%, fill: accent, inset: (x: 4mm, y: 3mm), above: 0mm, below: 4mm, {
    set par(justify: false)
    text(size: 15pt, weight: "bold", fill: white, it.body)
  })
}

// The title belongs to the first page's heading, which would otherwise start a page after it.
#let shigen-title(body) = [#metadata(body)<digest-title>]
#let shigen-footer(..parts) = [#metadata(stacked(parts))<digest-footer>]
#let shigen-release(..parts) = align(right, text(size: 9pt, stacked(parts)))

// The room is measured from a mark of its own, as a sheet that did not fit would move with it.
#let shigen-sheet(..parts) = block(above: 0mm, below: 0mm)[#metadata(none)<sheet-top>] + context {
  let top = query(selector(<sheet-top>).before(here())).last().location().position().y
  let title = if here().page() == 1 {
    for found in query(<digest-title>) { text(weight: "bold", fill: accent, found.value) }
  }
  let at(share) = {
    set image(width: share * text-width)
    title
    parbreak()
    stacked(parts)
  }
  let height(share) = measure(at(share), width: text-width).height
  let room = page.height - foot - top - 12mm
  let (least, most) = (height(smallest-figure), height(1))
  let spare = if most > least { calc.clamp((room - least) / (most - least), 0, 1) } else { 1 }
  at(smallest-figure + spare * (1 - smallest-figure))
}

#let shigen-caption(..parts) = block(width: 100%, above: 0.5em, below: 0.6em, {
  set par(spacing: 0.6em)
  let (title, ..explanation) = parts.pos()
  text(size: 12pt, weight: "bold", fill: accent, title)
  for part in explanation { parbreak() + part }
})
#let shigen-figure(picture, caption) = block(width: 100%, above: 1.5em, below: 1.1em, breakable: false, {
  align(center, picture)
  caption
})
#let shigen-picture(picture) = scale(50%, reflow: true, block(width: 150mm, picture))
#let shigen-beside(first, ..rest) = block(above: 1em, below: 1em, grid(
  columns: (80mm, 1fr), gutter: 6mm, first, stacked(rest),
))

// Tables are fitted to the reports' narrower text, so their type grows with the width.
#let report-grid = shigen-grid
#let shigen-grid(size, widths, ..rest) = {
  set text(font: (latin, ..gothic))
  show table.cell: it => pad(y: 0.15em, it)
  report-grid(size * (text-width / 150mm), widths.map(w => if w == auto { 1fr } else { w }), ..rest)
}
#let shigen-boxed-grid = shigen-grid
#let shigen-headline(body) = block(width: 100%, above: 1em, {
  show table.cell: set text(font: gothic, size: 11pt)
  show table.cell: it => {
    set text(size: 12pt, weight: "bold") if it.y >= 2
    it
  }
  body
})
