// Draws the data that renderers/pdf.py passes in. A string placed as content is never markup.
#let doc = json(bytes(sys.inputs.document))

#let (ink, muted, navy, rule) = ("#1b2430", "#56616f", "#1f3a5f", "#b9c1cb").map(rgb)
#let (shade, header-shade) = ("#f1f4f7", "#e3e9f0").map(rgb)
#let tints = (inserted: rgb("#eaf2fd"), deleted: rgb("#fdeeec"))
#let aligns = (left: left, right: right, center: center)
#let change-bar = 1.8pt + muted
#let most-sections-without-contents = 8

#let inserted(body) = text(fill: rgb("#0b4fa8"), underline(offset: 1.6pt, evade: false, body))
#let deleted(body) = text(fill: rgb("#b3261e"), strike(body))
#let assumed = text.with(fill: rgb("#6b2fa0"))
#let marks = (
  inserted: inserted,
  deleted: deleted,
  assumed-inserted: body => assumed(underline(offset: 1.6pt, evade: false, stroke: (dash: "dotted"), body)),
  assumed-deleted: body => assumed(strike(body)),
  label: body => text(size: 0.8em, fill: muted, weight: "regular", style: "italic", body),
)

#let words(spans) = if type(spans) == str { spans } else {
  for (pieces, revision, bold, gap) in spans {
    let body = pieces.join(h(0.001pt))
    if bold { body = strong(body) }
    if revision == none { body } else { marks.at(revision)(body) }
    if gap { h(0.3em) }
  }
}

#let draw-table(part) = {
  let count = part.widths.len()
  let top-rows = if part.header == () { 0 } else { 1 }
  let cells(row) = {
    let bold = row.style in ("heading", "total")
    let bodies = row.cells.map(if bold { cell => strong(words(cell)) } else { words })
    if row.style == "gap" {
      let body = if row.cells.first() == "" [...] else { bodies.first() }
      (table.cell(colspan: count, align: center, text(fill: muted, emph(body))),)
    } else if row.spans {
      // As a header, it is never left alone at the foot of a page.
      (table.header(level: 2, repeat: false, table.cell(colspan: count, align: left, bodies.first())),)
    } else {
      if part.form { bodies.at(0) = strong(bodies.first()) }
      if row.splits { bodies.map(table.cell.with(breakable: true)) } else { bodies }
    }
  }
  let fills = (header-shade,) * top-rows + part.rows.map(row => {
    if row.revision != none { tints.at(row.revision) } else if row.style == "heading" { shade }
  })
  set text(size: part.size * 1pt + 0.5pt)
  set par(leading: 0.45em)
  set table.cell(breakable: false)
  block(above: 10pt, below: 12pt, breakable: not part.short, table(
    columns: part.widths.map(width => width * 1pt),
    align: part.aligns.map(name => aligns.at(name)),
    inset: (x: 4pt, y: if part.size < 9 { 3.6pt } else { 4.6pt }),
    stroke: 0.4pt + rule,
    fill: (x, y) => if part.form and x == 0 and fills.at(y) == none { shade } else { fills.at(y) },
    ..if top-rows > 0 {
      (table.header(..part.header.map(cell => table.cell(align(bottom, strong(words(cell)))))),)
    },
    ..part.rows.map(cells).flatten(),
    ..for (n, row) in part.rows.enumerate(start: top-rows) {
      if row.changed { (table.vline(x: 0, start: n, end: n + 1, stroke: change-bar),) }
    },
  ))
}

#let draw-paragraph(part, before-table) = {
  let body = words(part.text)
  let passage = block.with(
    width: 100%,
    spacing: 11pt,
    sticky: before-table,
    outset: (left: 8pt, y: 2pt),
    stroke: if part.changed { (left: change-bar) },
  )
  if part.kind == "heading" { heading(level: 2, body) }
  else if part.kind == "subheading" { heading(level: 3, bookmarked: false, body) }
  else if part.kind == "bullet" { passage(above: 8pt, list(indent: 12pt, body-indent: 7pt, body)) }
  else if part.kind == "formula" { passage(inset: (x: 24pt), par(body)) }
  else if part.kind == "note" { passage(below: 8pt, par(text(size: 9.5pt, fill: muted, body))) }
  else if part.kind == "branch" {
    let guided = block(inset: (y: 4pt), text(size: 9pt, par(body)))
    for _ in range(calc.min(part.depth, 24)) {
      guided = block(inset: (left: 10pt), stroke: (left: 0.4pt + rule), guided)
    }
    block(spacing: 0pt, guided)
  } else if part.kind == "alert" {
    passage(block(width: 100%, inset: 8pt, fill: rgb("#fdf5e6"), stroke: (left: 3pt + rgb("#b8651b")), body))
  } else { passage(par(body)) }
}

// A tall chart shrinks enough to share its page with a heading.
#let draw-chart(part) = block(spacing: 14pt, breakable: false, layout(room => {
  let picture = image.with(bytes(part.svg), format: "svg", alt: part.title)
  picture(height: calc.min(measure(picture(), width: room.width).height, 0.88 * room.height))
}))

#let draw-section(section) = {
  if section.title != "" { heading(level: 1, words(section.title)) }
  if section.header != "" [#metadata(section.header)<head>]
  for (n, part) in section.blocks.enumerate() {
    if part.kind == "table" { draw-table(part) }
    else if part.kind == "chart" { draw-chart(part) }
    else {
      draw-paragraph(part, section.blocks.at(n + 1, default: part).kind == "table")
    }
  }
}

#let footer(title) = context {
  set text(size: 8.5pt, fill: muted)
  let number = [Page #counter(page).display() of #counter(page).final().first()]
  grid(
    columns: (1fr, auto),
    column-gutter: 24pt,
    doc.footer,
    if title == "" { number } else [#words(title)#h(12pt)#number],
  )
}

#set document(title: doc.title, author: "rbcrules", date: none)
#set text(font: (doc.font, "New Computer Modern Math", "DejaVu Sans Mono"), size: 11pt, fill: ink)
#set text(lang: "en", hyphenate: false, ligatures: false)
#set par(leading: 0.55em, spacing: 10pt)
#set page(paper: "us-letter", margin: (x: 0.9in, top: 0.85in, bottom: 0.9in), footer: footer(""))
// A page is headed as the latest section to have begun on it or before it.
#set page(header: context {
  let begun = query(<head>).filter(head => head.location().page() <= here().page())
  let head = if begun == () { doc.header } else { begun.last().value }
  align(right, text(size: 9pt, head))
}) if doc.header != "" or doc.sections.any(section => section.header != "")
#show heading.where(level: 1): set text(size: 15pt, fill: navy)
#show heading.where(level: 1): set block(above: 22pt, below: 11pt)
#show heading.where(level: 2): set text(size: 12pt, fill: navy)
#show heading.where(level: 2): set block(above: 17pt, below: 9pt)
#show heading.where(level: 3): set text(size: 11pt, style: "italic")
#show heading.where(level: 3): set block(above: 14pt, below: 8pt)

#let masthead = {
  block(width: 100%, inset: (bottom: 10pt), stroke: (bottom: 1.5pt + navy), {
    par(text(size: 21pt, weight: "bold", fill: navy, doc.title))
    if doc.subtitle != "" { par(text(size: 12pt, fill: muted, doc.subtitle)) }
  })
  if doc.redline {
    text(size: 9.5pt, fill: muted)[Changes are marked #deleted[deleted] and #inserted[inserted].]
  }
}

// Sections that run on share one stretch of landscape pages.
#let stretches = doc.sections.fold((), (found, section) => {
  let runs-on = section.landscape and not section.new-page and found != () and found.last().last().landscape
  if runs-on { found.slice(0, -1) + (found.last() + (section,),) } else { found + ((section,),) }
})

#if doc.sections == () { masthead }
#for (n, sections) in stretches.enumerate() {
  let first = sections.first()
  let body = {
    if n == 0 { masthead } else if first.new-page and not first.landscape { pagebreak(weak: true) }
    for section in sections { draw-section(section) }
    if n == 0 and doc.sections.len() > most-sections-without-contents { outline(depth: 1) }
  }
  if first.landscape {
    let margin = (x: 0.6in, top: 0.65in, bottom: 0.8in)
    page(flipped: true, margin: margin, footer: footer(if sections.len() == 1 { first.title } else { "" }), body)
  } else { body }
}
