// The printed page. This is a pandoc template, so a literal dollar sign is doubled.
#let latin = (name: "STIXGeneral", covers: regex("[\u{20}-\u{24f}\u{370}-\u{3ff}\u{2013}\u{2020}\u{2021}\u{2070}-\u{209f}\u{2212}]"))
#let mincho = (latin, "Noto Serif JP", "Noto Sans CJK JP", "STIXGeneral", "DejaVu Serif", "DejaVu Sans")
#let gothic = ("Noto Sans CJK JP", "DejaVu Sans")
#let (text-width, text-top, text-height) = (150mm, 30mm, 237mm)
#let warning = rgb("#B3261E")

#set document(title: [$pagetitle$])
// With no fallback, a character that these fonts lack is an error and not a stand-in glyph.
#set text(font: mincho, fallback: false, size: 10.5pt, lang: "ja", top-edge: 0.88em, bottom-edge: -0.12em)
#set smartquote(enabled: false)
// Lines are 16.75 pt apart, which makes 40 a page.
#set par(justify: true, leading: 0.595em, spacing: 0.595em, first-line-indent: (amount: 1em, all: true))
#set list(indent: 1em, marker: [・], body-indent: 0em)
#set enum(indent: 1em)
#show selector.or(list, enum): pad.with(y: 0.3em)
#let page-header(running) = {
  set par(first-line-indent: 0em, spacing: 0.3em)
  align(center, text(font: gothic, size: 8pt, running))
$if(shigen-draft)$
  text(font: gothic, size: 9pt, weight: "bold", fill: warning)[草稿（反復回数が少ない試算）]
$endif$
  h(1fr)
  box(height: 1em)[$shigen-number$]
}
#set page(
  paper: "a4",
  margin: text-top,
  header: page-header(context [$shigen-stock$ #("- " + str(here().page()) + " -")]),
  header-ascent: 7.3mm,
$if(shigen-draft)$
  background: rotate(-35deg, text(font: gothic, size: 110pt, fill: luma(238))[草稿]),
$endif$
)

// There is no bold Mincho, so emphasis is Gothic.
#show strong: set text(font: gothic)
#show heading: set text(size: 10.5pt, weight: "regular")
#show heading: set block(above: 2.19em, below: 0.595em)
#show heading.where(level: 1): set text(font: gothic, weight: "bold")
// A heading that follows another has no blank line before it.
#let shigen-close(title) = {
  show heading: set block(above: 0.595em)
  title
}
#show math.equation.where(block: false): it => h(0.15em, weak: true) + it + h(0.15em, weak: true)
#show math.equation: set text(font: ("New Computer Modern Math", "Noto Serif JP"))

#let flush(body) = {
  set par(first-line-indent: 0em)
  body
}
#let stacked(parts) = flush(parts.pos().join(parbreak()))

#let shigen-centred(title) = align(center, title)
#let shigen-title(body) = block(width: 100%, below: 2.19em, flush({
  set par(justify: false)
  align(center, text(font: gothic, size: 14pt, weight: "bold", body))
}))
#let shigen-byline(..parts) = block(below: 1em, {
  set par(hanging-indent: 5em)
  stacked(parts)
})
#let shigen-indented(body) = pad(left: 5em, body)
#let shigen-english(label, ..parts) = block(above: 2.19em, breakable: false, {
  set par(justify: false)
  set text(lang: "en")
  flush(text(font: gothic, label) + parbreak() + stacked(parts))
})
#let shigen-proposed(..parts) = block(above: 1.4em, below: 1em, text(fill: warning, stacked(parts)))
#let shigen-authors(body) = block(width: 100%, above: 1em, align(right, body))
#let boxed(parts, ..look) = block(
  width: 100%, inset: (x: 0.8em, y: 0.6em), above: 1em, below: 1em, breakable: false, ..look,
  {
    set par(justify: false)
    text(size: 9pt, font: gothic, stacked(parts))
  },
)
#let shigen-notice(..parts) = boxed(parts, stroke: 0.5pt)
#let shigen-warning(..parts) = text(fill: warning, boxed(parts, stroke: 0.8pt + warning))
#let shigen-placeholder(..parts) = text(fill: luma(70), boxed(
  parts, fill: luma(245), stroke: (thickness: 0.5pt, paint: luma(130), dash: "dashed"),
))
#let shigen-references(..parts) = {
  set par(hanging-indent: 2em, justify: false)
  stacked(parts)
}

#let (running-label, running-notes) = (state("running-label"), state("running-notes"))
#let shigen-label(body) = running-label.update(body + h(0.95em)) + body + h(0.7em)
#let shigen-caption(..parts) = block(width: 100%, above: 0.6em, below: 0.6em, {
  set par(leading: 0.45em, spacing: 0.45em, first-line-indent: 0em)
  let (title, ..explanation) = parts.pos()
  par(hanging-indent: 2em, title)
  // A table with no number is continued under its title.
  if "（続き）" not in repr(title) { running-label.update(own => if own == none { box(title) } else { own }) }
  for part in explanation { pad(left: 2em, text(size: 9.5pt, part)) }
})
#let shigen-notes(..parts) = block(width: 100%, above: 0.6em, {
  set par(leading: 0.4em, spacing: 0.4em, hanging-indent: 1em)
  text(size: 9pt, stacked(parts))
})
#let exhibit(body, ..options) = block(width: 100%, above: 1.5em, below: 1.5em, ..options, flush(body))
#let height-of(body) = measure(block(width: text-width, flush(body))).height
#let shigen-figure(picture, caption, factor: 1) = exhibit(breakable: false, {
  align(center, scale(factor * 100%, reflow: true, picture))
  caption
})
// In an annual report the main text's figures start a page, and so do its tables.
#let is-annual = $if(shigen-annual)$true$else$false$endif$
#let part = state("part", "main")
#let parts-pages() = is-annual and part.get() == "main"
#let turn-page = context if parts-pages() { pagebreak(weak: true) }
// Fills each page with figures, shrinking them a little where that makes room for one more
// exhibit. A figure comes as (picture, caption, anchor), and a table as it is to be printed.
#let shigen-exhibits(..exhibits) = {
  let figures = exhibits.pos().filter(entry => type(entry) == array)
  let tables = exhibits.pos().slice(figures.len())
  turn-page
  block(height: 0pt, above: 0pt, below: 0pt)
  context {
    let (least, around) = (0.9, 2.3em.to-absolute())
    let factor(group, room) = {
      let fixed = group.map(entry => entry.caption-height + around).sum()
      calc.min(1, (room - fixed) / group.map(entry => entry.height).sum())
    }
    let placed(group, room) = for entry in group {
      let shrunk = calc.max(factor(group, room), 0.5)
      [#shigen-figure(entry.picture, entry.caption, factor: shrunk)#entry.anchor]
    }
    let (group, room) = ((), text-top + text-height - here().position().y)
    for (picture, caption, anchor) in figures {
      let entry = (picture: picture, caption: caption, anchor: anchor)
      entry += (height: height-of(picture), caption-height: height-of(caption))
      if factor(group + (entry,), room) < least {
        placed(group, room)
        (group, room) = ((), text-height)
      }
      group.push(entry)
    }
    for table in if parts-pages() { () } else { tables } {
      let left = room - height-of(table) - around
      if factor(group, left) < least { break }
      room = left
    }
    placed(group, room)
  }
  if tables.len() > 0 { turn-page }
  tables.join()
}
// Turns the page unless this share of it is left.
#let need(share, above: 1.5em) = {
  block(height: share * text-height, breakable: false, above: above, below: 0pt)
  v(-share * text-height)
  v(0pt, weak: true)
}
#let shigen-part(kind) = {
  if is-annual { pagebreak(weak: true) } else { need(0.45, above: 4em) }
  part.update(kind)
}
#let shigen-picture(picture) = block(width: 130mm, picture)
#let shigen-table(..parts) = exhibit(breakable: false, parts.pos().join())
#let running-table(first, ..rest) = {
  need(0.15)
  running-label.update(none)
  let opening = if rest.pos().len() == 0 { first } else { block(sticky: true, below: 0.6em, first) }
  // The notes go into the table's last rows, so that they are never alone on a page.
  running-notes.update(rest.pos().at(1, default: none))
  exhibit(opening + rest.pos().at(0, default: none))
  running-label.update(none)
  running-notes.update(none)
}
// These documents keep a numbered table whole if a page can hold it.
#let keeps-tables = is-annual or $if(shigen-cpue)$true$else$false$endif$
#let shigen-long-table(..parts) = context {
  let whole = keeps-tables and part.get() != "back" and height-of(parts.pos().join()) < text-height - 5mm
  if whole { shigen-table(..parts) } else { running-table(..parts) }
}
// The header is repeated where a table runs on to another page, under a line that says so.
// On the first page that line is empty, and lies over the caption.
#let continued = context if here().page() > query(selector(<grid>).before(here())).last().location().page() {
  text(size: 10.5pt)[#running-label.get()（続き）]
}
#let gridded(size, body) = block(width: 100%, above: 0.6em, below: 0.6em, {
  set text(size: size)
  // Gothic digits are wider, and would crowd a bold row.
  show strong: set text(font: (latin, ..gothic))
  set par(justify: false, leading: 0.25em, first-line-indent: 0em)
  show regex("[!-~]{25,}"): it => it.text.clusters().join(sym.zws)
  body
})
#let shigen-boxed-grid(size, widths, alignments, header, rows) = gridded(size, {
  let centred(cell) = {
    let (body, ..look) = cell.fields()
    table.cell(..look, align: center + horizon, body)
  }
  table(
    columns: widths,
    align: (x, _) => alignments.at(x) + horizon,
    inset: (x: 0.35em, y: if size < 10pt { 0.3em } else { 0.5em }),
    stroke: 0.5pt,
    table.header(..header.map(centred)),
    ..rows.flatten(),
  )
  context if running-notes.get() != none { running-notes.get() }
})
#let shigen-grid(size, widths, alignments, header, rows) = gridded(size, {
  let span(cell, way) = if type(cell) == content and cell.func() == table.cell { cell.at(way) } else { 1 }
  // Rows that a merged cell holds together are a group.
  let (groups, left-over) = ((), 0)
  for row in rows {
    if left-over == 0 { groups.push(()) }
    groups.last().push(row)
    left-over = calc.max(left-over, ..row.map(cell => span(cell, "rowspan"))) - 1
  }
  let is-grouped = groups.len() < rows.len()
  let placed(number, group) = {
    if is-grouped and number > 0 { (table.hline(stroke: 0.2pt),) }
    group.flatten().map(cell => if span(cell, "rowspan") == 1 { cell } else {
      let (body, ..look) = cell.fields()
      table.cell(..look, breakable: cell.rowspan > 12, body)
    })
  }
  let heads-group(group) = widths.len() > 1 and span(group.first().first(), "colspan") == widths.len()
  let cut = groups.len()
  while cut > 0 and groups.slice(cut - 1).map(array.len).sum() <= 4 { cut -= 1 }
  let (body, tail) = (groups.enumerate().slice(0, cut), groups.enumerate().slice(cut))
  let header = header.map(cell => if span(cell, "colspan") == 1 { cell } else {
    let (body, ..look) = cell.fields()
    table.cell(..look, inset: (x: 0.35em, y: 0pt), block(width: 100%, inset: (y: 0.27em), stroke: (bottom: 0.3pt), body))
  })
  let notes = table.cell(colspan: widths.len(), inset: 0pt, align: left, context {
    if running-notes.get() != none { pad(top: 0.6em, running-notes.get()) }
  })
  let line = table.cell(colspan: widths.len(), inset: 0pt, block(width: 100%, height: 15pt, place(top + left, continued)))
  [#metadata(none)<grid>]
  v(-15pt)
  table(
    columns: widths,
    align: (x, _) => alignments.at(x) + horizon,
    inset: (x, _) => (left: if x > 0 and alignments.at(x) == left { 1.05em } else { 0.35em }, right: 0.35em, y: 0.27em),
    stroke: none,
    table.header(line, table.hline(stroke: 0.8pt), ..header, table.hline(stroke: 0.4pt)),
    // A row of one cell heads a group. It is never left alone, and is repeated like the header.
    ..body.map(((n, group)) => if heads-group(group) { table.header(level: 2, ..group.flatten()) } else { placed(n, group) }).flatten(),
    // The last rows stay together, so that none is left alone on a page.
    table.footer(repeat: false, ..tail.map(entry => placed(..entry)).flatten(), table.hline(stroke: 0.8pt), notes),
  )
})
#let shigen-flow(..steps) = block(width: 100%, above: 1.5em, breakable: false, {
  set par(justify: false, first-line-indent: 0em, leading: 0.5em)
  set text(size: 9.5pt)
  let arrow = block(above: 0.7em, below: 0.7em, polygon(fill: luma(90), (0pt, 0pt), (16pt, 0pt), (8pt, 8pt)))
  // Steps that come as a list await adoption, and have a dotted frame.
  let chart(steps) = steps.map(step => if type(step) == array {
    block(width: 100%, inset: (y: 1em), stroke: (thickness: 1pt, dash: "dotted"), chart(step))
  } else {
    block(width: 86%, inset: 0.8em, stroke: 0.6pt, step)
  }).join(arrow)
  align(center, chart(steps.pos()))
})
#let shigen-equation(formula, number) = block(above: 0.9em, below: 0.9em, breakable: false, flush(grid(
  columns: (1fr, 2.5em),
  align: (center + horizon, right + horizon),
  // A long formula shrinks to fit, since it cannot wrap.
  layout(room => {
    let factor = calc.min(1, room.width / measure(formula).width)
    scale(factor * 100%, reflow: true, box(width: measure(formula).width, formula))
  }),
  number,
)))

$if(shigen-digest)$
$digest.typ()$
$endif$

$body$
