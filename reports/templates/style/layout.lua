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

local function is_joined(cell)
  local first = cell.contents[1] and cell.contents[1].content[1]
  return first and first.t == "Span" and role(first) == "joined"
end

local function join_cells(row)
  local kept = pandoc.List()
  for _, cell in ipairs(row.cells) do
    if is_joined(cell) and #kept > 0 then
      kept[#kept].col_span = kept[#kept].col_span + 1
      kept[#kept].alignment = "AlignLeft"
    else
      kept:insert(cell)
    end
  end
  row.cells = kept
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
  if cell.col_span == 1 then return body .. "," end
  return ("table.cell(colspan: %d, align: left + horizon, %s),"):format(cell.col_span, body)
end

local function typst_rows(rows)
  local arrays = pandoc.List()
  for _, row in ipairs(rows) do arrays:insert("(" .. table.concat(row.cells:map(typst_cell)) .. "),") end
  return table.concat(arrays)
end

local function typst_table(grid, size, shares)
  local widths, alignments = {}, {}
  for number, column in ipairs(grid.colspecs) do
    widths[number] = shares and ("%.2f%%"):format(100 * shares[number]) or "auto"
    alignments[number] = ALIGNMENTS[tostring(column[1])] or "left"
  end
  return raw_block(("#shigen-grid(%spt, (%s,), (%s,), (%s).flatten(), (%s))"):format(
    size, table.concat(widths, ", "), table.concat(alignments, ", "),
    typst_rows(grid.head.rows), typst_rows(grid.bodies[1] and grid.bodies[1].body or {})))
end

local function fitted_table(div)
  if role(div) ~= "grid" then return nil end
  local grid, shares = div.content[1], {}
  for share in attribute(div, "shares"):gmatch("%S+") do shares[#shares + 1] = tonumber(share) end
  for number in (attribute(div, "joined") or ""):gmatch("%d+") do
    join_cells(grid.bodies[1].body[tonumber(number)])
  end
  if is_typst then return typst_table(grid, attribute(div, "size"), shares) end
  for number, column in ipairs(grid.colspecs) do
    grid.colspecs[number] = { column[1], FORMAT == "docx" and shares[number] or nil }
  end
  return pandoc.Div({ grid }, { class = "shigen-grid" })
end

local function authors_table(grid)
  if is_typst then return typst_table(grid, 9) end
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

local function typst_document(document)
  if not is_typst then return nil end
  local blocks = pandoc.List()
  for _, block in ipairs(document.blocks) do blocks:extend(typst_div(block)) end
  return pandoc.Pandoc(blocks, document.meta)
end

local function span(element)
  if role(element) == "break" then return pandoc.LineBreak() end
  if is_typst and role(element) == "label" then return pandoc.Strong(element.content) end
end

-- After `#emph[…]` or any other call, Typst would take `.word` for more code, and it joins
-- `...` and `--` into single characters.
local function dots_and_dashes(word)
  if not is_typst or not (word.text:find("^%.") or word.text:find("[.-][.-]")) then return nil end
  local parts = pandoc.List()
  for mark, rest in word.text:gmatch("([.-]?)([^.-]*)") do
    if mark ~= "" then parts:insert(raw("\\" .. mark)) end
    if rest ~= "" then parts:insert(pandoc.Str(rest)) end
  end
  return parts
end

-- Typst reads no data addresses, but the SVG that it is given may hold one.
local function embedded_image(image)
  if is_typst and image.src:match("^data:image/svg") then
    local _, drawing = pandoc.mediabag.fetch(image.src)
    return raw('#image(bytes(' .. typst_string(drawing) .. '), format: "svg", width: 100%, height: 72mm, fit: "contain")')
  elseif is_typst and image.src:match("^data:") then
    local frame = "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 150 85'>"
      .. "<image width='150' height='85' href='" .. image.src .. "'/></svg>"
    return raw('#image(bytes("' .. frame .. '"), format: "svg", width: 100%)')
  end
end

local function typst_heading(heading)
  if not is_typst then return nil end
  local name = role(heading)
  if name == "appendix" or name == "back" then
    return { raw_block("#need(0.45, above: 4em)"), heading }
  end
  if name == "unnumbered" and heading.level == 1 then
    return { raw_block("#align(center)["), heading, raw_block("]") }
  end
end

return {
  { Str = dots_and_dashes, Span = span, Image = embedded_image, Header = typst_heading },
  { Div = fitted_table },
  { Table = authors_table },
  { Pandoc = typst_document },
}
