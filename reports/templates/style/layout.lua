-- Gives the assembled document's `shigen-*` divs and spans their form, in pandoc and in Quarto.

local is_typst = FORMAT:match("typst") ~= nil

local function role(element)
  for _, class in ipairs(element.classes) do
    local name = class:match("^shigen%-(.+)")
    if name then return name end
  end
end

local function raw(text) return pandoc.RawInline("typst", text) end
local function raw_block(text) return pandoc.RawBlock("typst", text) end
local function attribute(div, name)
  return div.attributes["data-" .. name] or div.attributes[name]
end

local function joins(cell)
  local first = cell.contents[1] and cell.contents[1].content[1]
  return first and first.t == "Span" and role(first)
end

-- Merges each marked cell of the rows `numbers` into the one on its left, or the one above it.
local function join_cells(rows, numbers, alignment)
  local owners, columns = {}, {}
  local function owner(number, column)
    if not columns[number] then columns[number] = rows[number].cells end
    return owners[number] and owners[number][column] or columns[number][column]
  end
  local kept = {}
  for _, number in ipairs(numbers) do
    owners[number], kept[number] = {}, pandoc.List()
    for column = 1, #rows[number].cells do
      local cell = owner(number, column)
      local how = joins(cell)
      if how == "joined" and column > 1 then
        cell = owner(number, column - 1)
        cell.col_span, cell.alignment = cell.col_span + 1, alignment
      elseif how == "above" then
        cell = owner(number - 1, column)
        cell.row_span = cell.row_span + 1
      else
        kept[number]:insert(cell)
      end
      owners[number][column] = cell
    end
  end
  for number, cells in pairs(columns) do rows[number].cells = kept[number] or cells end
end

local ALIGNMENTS = { AlignRight = "right", AlignCenter = "center" }

local function written(blocks)
  return pandoc.write(pandoc.Pandoc(blocks), "typst", { wrap_text = "none" })
end

-- Quarto would run a shortcode even inside a string, so `<` is spelt out.
local function typst_string(text)
  return '"' .. text:gsub('["\\]', "\\%0"):gsub("<", "\\u{3c}") .. '"'
end

-- Calling pandoc's writer for each of thousands of cells would take seconds.
local function typst_words(inlines)
  local parts = { '""' }
  for _, inline in ipairs(inlines) do
    local kind = inline.t
    if kind == "Str" then parts[#parts + 1] = typst_string(inline.text)
    elseif kind == "Space" then parts[#parts + 1] = '" "'
    elseif kind == "LineBreak" then parts[#parts + 1] = "linebreak()"
    elseif kind == "Strong" then parts[#parts + 1] = "strong(" .. typst_words(inline.content) .. ")"
    else parts[#parts + 1] = "[#none;" .. written({ pandoc.Plain({ inline }) }) .. "]" end
  end
  return table.concat(parts, "+", math.min(2, #parts))
end

local function typst_cell(cell)
  local block = cell.contents[1]
  local body = typst_words(block and block.content or {})
  local fill = cell.attributes.fill
  if cell.col_span == 1 and cell.row_span == 1 and not fill then return body .. "," end
  local side = ALIGNMENTS[tostring(cell.alignment)] or (cell.col_span > 1 and "left")
  return ("table.cell(colspan: %d, rowspan: %d, %s %s %s),"):format(
    cell.col_span, cell.row_span, side and ("align: %s + horizon,"):format(side) or "",
    fill and ('fill: rgb("%s"),'):format(fill) or "", body)
end

local function typst_rows(rows)
  local arrays = pandoc.List()
  for _, row in ipairs(rows) do arrays:insert("(" .. table.concat(row.cells:map(typst_cell)) .. "),") end
  return table.concat(arrays)
end

local function typst_table(grid, size, shares, boxed)
  local widths, alignments = {}, {}
  for number, column in ipairs(grid.colspecs) do
    widths[number] = shares and ("%.2f%%"):format(100 * shares[number]) or "auto"
    alignments[number] = ALIGNMENTS[tostring(column[1])] or "left"
  end
  return raw_block(("#shigen-%s(%spt, (%s,), (%s,), (%s).flatten(), (%s))"):format(
    boxed and "boxed-grid" or "grid", size, table.concat(widths, ", "), table.concat(alignments, ", "),
    typst_rows(grid.head.rows), typst_rows(grid.bodies[1] and grid.bodies[1].body or {})))
end

-- A pipe table has one header row and no merged cells, so its div says what else there is.
local function restore_shape(grid, div)
  local depth = tonumber(attribute(div, "head") or 1)
  local head, body = grid.head.rows, grid.bodies[1] and grid.bodies[1].body or {}
  local in_head, in_body = { head[1] and 1 }, {} -- pandoc drops a header that is all blank
  for number = 2, depth do head[number], in_head[number] = table.remove(body, 1), number end
  for number in (attribute(div, "joined") or ""):gmatch("%d+") do
    if tonumber(number) >= depth then in_body[#in_body + 1] = tonumber(number) - depth + 1 end
  end
  join_cells(head, in_head, "AlignCenter")
  join_cells(body, in_body, "AlignLeft")
end

local HEAD_FILL = "#E7E6E6"
local SHADES = { chance = { 255, 192, 0 }, ssb = { 0, 176, 240 }, catch = { 146, 208, 80 } }

local function paint(cell, colour)
  cell.attributes.fill = colour
  if not is_typst then cell.attributes.style = "background-color: " .. colour end
end

-- Fills a boxed table's header and bands, and its numbers from white up to the shade's colour.
local function fill_cells(grid, shade)
  for _, row in ipairs(grid.head.rows) do
    for _, cell in ipairs(row.cells) do paint(cell, HEAD_FILL) end
  end
  local values, most = {}, shade == "chance" and 100 or 0
  for _, row in ipairs(grid.bodies[1] and grid.bodies[1].body or {}) do
    for column, cell in ipairs(row.cells) do
      local first = cell.contents[1] and cell.contents[1].content[1]
      if cell.col_span == #grid.colspecs then
        if first and first.t == "Strong" then paint(cell, HEAD_FILL) end
      elseif SHADES[shade] and column == 1 then
        paint(cell, HEAD_FILL)
      elseif SHADES[shade] then
        -- In the HTML, a mark with the number of its origin stands before each value.
        local digits = pandoc.utils.stringify(cell.contents):gsub("\u{fdd4}%d+", ""):gsub(",", "")
        values[cell] = tonumber(digits:match("%d[%d.]*") or "")
        most = math.max(most, values[cell] or 0)
      end
    end
  end
  for cell, value in pairs(values) do
    local depth = most > 0 and 0.8 * value / most or 0
    local levels = pandoc.List(SHADES[shade]):map(function(full) return math.floor(255 - depth * (255 - full)) end)
    paint(cell, ("#%02X%02X%02X"):format(table.unpack(levels)))
  end
end

local function fitted_table(div)
  if role(div) ~= "grid" then return nil end
  local grid, shares = div.content[1], {}
  for share in attribute(div, "shares"):gmatch("%S+") do shares[#shares + 1] = tonumber(share) end
  restore_shape(grid, div)
  local boxed = attribute(div, "boxed")
  if boxed then fill_cells(grid, boxed) end
  if is_typst then return typst_table(grid, attribute(div, "size"), shares, boxed) end
  for number, column in ipairs(grid.colspecs) do
    grid.colspecs[number] = { column[1], FORMAT == "docx" and shares[number] or nil }
  end
  local kept = { { "data-size", attribute(div, "size") }, { "data-stub", attribute(div, "stub") or "1" } }
  return pandoc.Div({ grid }, pandoc.Attr("", { "shigen-grid", boxed and "boxed" or nil }, kept))
end

local function templates_table(grid)
  return typst_table(grid, 9)
end

-- A div becomes a call of the function of its name in page.typ, with a block per argument.
local function typst_div(div)
  local name = div.t == "Div" and role(div)
  if not name then return { div } end
  if name == "screen" then return {} end
  local packed = attribute(div, "packed")
  local label = div.identifier ~= "" and (" <%s>"):format(div.identifier) or ""
  local blocks = pandoc.List({ raw_block(packed and "(" or "#shigen-" .. name .. "(") })
  for _, block in ipairs(div.content) do
    local is_content = not (block.t == "Div" and attribute(block, "packed"))
    if is_content then blocks:insert(raw_block("[")) end
    blocks:extend(typst_div(block))
    if is_content then blocks:insert(raw_block("],")) end
  end
  blocks:insert(raw_block(packed and label .. ")," or ")" .. label))
  return blocks
end

local function span(element)
  if role(element) == "break" then return pandoc.LineBreak() end
  if role(element) == "sub" then return pandoc.Subscript(element.content) end
  if role(element) == "sup" then return pandoc.Superscript(element.content) end
  if is_typst and role(element) == "label" then
    return pandoc.Inlines({ raw("#shigen-label[") }) .. element.content .. { raw("];") }
  end
end

-- After `#emph[…]` or any other call, Typst would take `.word` for more code, and it joins
-- `...` and `--` into single characters.
local function dots_and_dashes(word)
  if not (word.text:find("^%.") or word.text:find("[.-][.-]")) then return nil end
  local parts = pandoc.List()
  for mark, rest in word.text:gmatch("([.-]?)([^.-]*)") do
    if mark ~= "" then parts:insert(raw("\\" .. mark)) end
    if rest ~= "" then parts:insert(pandoc.Str(rest)) end
  end
  return parts
end

-- Typst reads no data addresses, but the SVG that it is given may hold one.
local function embedded_image(image)
  if not image.src:match("^data:") then return nil end
  local width = image.attributes.width
  local size = width and ("width: %s * 150mm"):format(width) or "width: 100%"
  if image.src:match("^data:image/svg") then
    local _, drawing = pandoc.mediabag.fetch(image.src)
    if not width then size = size .. ', height: 72mm, fit: "contain"' end
    return raw('#image(bytes(' .. typst_string(drawing) .. '), format: "svg", ' .. size .. ")")
  end
  local height = attribute(image, "aspect") and 150 / attribute(image, "aspect") or 85
  local frame = ("<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 150 %g'>"):format(height)
    .. ("<image width='150' height='%g' href='"):format(height) .. image.src .. "'/></svg>"
  return raw('#image(bytes("' .. frame .. '"), format: "svg", ' .. size .. ")")
end

local function typst_heading(heading, before)
  local name, blocks = role(heading), pandoc.List({ heading })
  local function wrap(call) blocks = pandoc.List({ raw_block(call .. "[") }) .. blocks .. { raw_block("]") } end
  if name == "unnumbered" and heading.level == 1 then
    wrap("#shigen-centred")
  elseif before and before.t == "Header" and heading.level > 1 then
    wrap("#shigen-close")
  end
  if name == "appendix" or name == "back" then blocks:insert(1, raw_block(('#shigen-part("%s")'):format(name))) end
  if heading.classes:includes("shigen-new-page") then blocks:insert(1, raw_block("#pagebreak(weak: true)")) end
  return blocks
end

local function typst_headings(blocks)
  local laid = pandoc.List()
  for number, block in ipairs(blocks) do
    laid:extend(block.t == "Header" and typst_heading(block, blocks[number - 1]) or { block })
  end
  return laid
end

local function typst_document(document)
  local blocks = pandoc.List()
  for _, block in ipairs(typst_headings(document.blocks)) do blocks:extend(typst_div(block)) end
  return pandoc.Pandoc(blocks, document.meta)
end

-- A filter costs time for each thing that it is shown, so the others are spared Typst's.
if not is_typst then return { { Span = span }, { Div = fitted_table } } end

local function with_headings(holder)
  holder.content = typst_headings(holder.content)
  return holder
end

return {
  { Str = dots_and_dashes, Span = span, Image = embedded_image },
  { Div = fitted_table },
  { Table = templates_table, Div = with_headings },
  { Pandoc = typst_document },
}
