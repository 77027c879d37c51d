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

local function add_typst_row(inlines, row)
  for _, cell in ipairs(row.cells) do
    local span = cell.col_span > 1 and ("table.cell(colspan: %d, align: left + horizon)"):format(cell.col_span)
    -- The empty first word stops a leading - or = from being read as markup.
    inlines:insert(raw((span or "") .. "[#none;"))
    inlines:extend(pandoc.utils.blocks_to_inlines(cell.contents))
    inlines:insert(raw("],"))
  end
end

local function typst_table(grid, size, shares)
  local widths, alignments = {}, {}
  for number, column in ipairs(grid.colspecs) do
    widths[number] = shares and ("%.2f%%"):format(100 * shares[number]) or "auto"
    alignments[number] = ALIGNMENTS[tostring(column[1])] or "left"
  end
  local inlines = pandoc.List({ raw(("#shigen-grid(%spt, (%s,), (%s,), ("):format(
    size, table.concat(widths, ", "), table.concat(alignments, ", "))) })
  for _, row in ipairs(grid.head.rows) do add_typst_row(inlines, row) end
  inlines:insert(raw("), ("))
  for _, row in ipairs(grid.bodies[1] and grid.bodies[1].body or {}) do
    add_typst_row(inlines, row)
  end
  inlines:insert(raw("))"))
  return pandoc.Plain(inlines)
end

local function fitted_table(div)
  if role(div) ~= "grid" then return nil end
  local grid, shares = div.content[1], {}
  for share in attribute(div, "shares"):gmatch("%S+") do shares[#shares + 1] = tonumber(share) end
  for _, row in ipairs(grid.bodies[1] and grid.bodies[1].body or {}) do join_cells(row) end
  if is_typst then return typst_table(grid, attribute(div, "size"), shares) end
  for number, column in ipairs(grid.colspecs) do grid.colspecs[number] = { column[1] } end
  return pandoc.Div({ grid }, { class = "shigen-grid" })
end

local function authors_table(grid)
  if is_typst then return typst_table(grid, 9) end
end

local function written(blocks)
  return pandoc.write(pandoc.Pandoc(blocks), "typst", { wrap_text = "none" })
end

local function typst_div(div)
  local name = role(div)
  if not (is_typst and name) then return nil end
  if name == "screen" then return {} end
  if name == "figures" then return raw_block("#shigen-figures(" .. written(div.content) .. ")") end
  -- Each block of the div is one argument of the function in page.typ.
  local arguments = div.content:map(function(block) return "[" .. written({ block }) .. "]," end)
  local label = div.identifier ~= "" and (" <%s>"):format(div.identifier) or ""
  if name == "figure" and attribute(div, "packed") then
    return raw_block("(" .. table.concat(arguments) .. label .. "),")
  end
  return raw_block("#shigen-" .. name .. "(" .. table.concat(arguments) .. ")" .. label)
end

local function span(element)
  if role(element) == "break" then return pandoc.LineBreak() end
  if is_typst and role(element) == "label" then return pandoc.Strong(element.content) end
end

-- Typst reads no data addresses, but the SVG that it is given may hold one.
local function embedded_image(image)
  if is_typst and image.src:match("^data:") then
    local frame = "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 150 85'>"
      .. "<image width='150' height='85' href='" .. image.src .. "'/></svg>"
    return raw('#image(bytes("' .. frame .. '"), format: "svg", width: 100%)')
  end
end

local function typst_heading(heading)
  if not is_typst then return nil end
  local name = role(heading)
  if name == "appendix" or name == "back" then
    return { raw_block("#pagebreak(weak: true)"), heading }
  end
  if name == "unnumbered" and heading.level == 1 then
    return { raw_block("#align(center)["), heading, raw_block("]") }
  end
end

return {
  { Span = span, Image = embedded_image, Header = typst_heading },
  { Div = fitted_table },
  { Table = authors_table },
  { Div = typst_div },
}
