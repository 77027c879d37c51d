-- Gives the assembled document's parts their Word styles, which reference.docx and digest.docx
-- define, and makes fields of their numbers.

if FORMAT ~= "docx" then return {} end

local STYLES = {
  title = "Title", byline = "Byline", indented = "Byline Indented", authors = "Authors",
  notice = "Notice", warning = "Warning", placeholder = "Placeholder", proposed = "Proposed",
  references = "Bibliography", notes = "Table Notes", release = "Authors", footer = "Page Foot",
}
local KEPT_WHOLE = { notice = true, warning = true, placeholder = true, proposed = true }
local TEXT_MM, PICTURE_MM, BESIDE_MM = 150, { 130, 72 }, { 75, 42 }
local is_annual, is_digest

local function role(element)
  for _, class in ipairs(element and element.classes or {}) do
    local name = class:match("^shigen%-(.+)")
    if name then return name end
  end
end

local function styled(style, blocks) return pandoc.Div(blocks, { ["custom-style"] = style }) end

-- What pandoc cannot say of the next paragraph or table. shigen acts on it, and Word ignores it.
local function mark(text, ...) return pandoc.RawBlock("openxml", "<?shigen " .. text:format(...) .. "?>") end

local function kept_whole(blocks)
  local kept = pandoc.List()
  for number, block in ipairs(blocks) do
    if number < #blocks then kept:insert(mark('keep="1"')) end
    kept:insert(block)
  end
  return kept
end

-- Fields

local function raw(text, ...) return pandoc.RawInline("openxml", text:format(...)) end

local function field(code, shown)
  local edge = '<w:r><w:fldChar w:fldCharType="%s"/></w:r>'
  local start = edge .. '<w:r><w:instrText xml:space="preserve"> %s </w:instrText></w:r>' .. edge
  return pandoc.Inlines({ raw(start, "begin", code, "separate"), pandoc.Str(shown), raw(edge, "end") })
end

local targets, bookmarks, rounds = {}, 0, {}

local function bookmarked(anchor, label, inlines)
  bookmarks = bookmarks + 1
  local id = 900000 + bookmarks -- above pandoc's own
  targets[anchor] = { label = label, bookmark = "_Ref" .. id }
  local start = raw('<w:bookmarkStart w:id="%d" w:name="_Ref%d"/>', id, id)
  return pandoc.Inlines({ start }) .. inlines .. { raw('<w:bookmarkEnd w:id="%d"/>', id) }
end

-- 図3-1 is the first of a sequence named 図3_, and so needs no automatic numbers in headings.
-- LibreOffice would take a hyphen in the name for a minus, and stop counting.
local function numbered(anchor, label)
  local before, number, after = label:match("^(.-)(%d+)(%D*)$")
  local name = before == "(" and "式" or before:gsub("%-", "_")
  if number == "1" then rounds[name] = (rounds[name] or 0) + 1 end
  if (rounds[name] or 1) > 1 then name = name .. "_" .. rounds[name] end
  local count = field(("SEQ %s \\* ARABIC"):format(name), number)
  return bookmarked(anchor, label, pandoc.Inlines(before) .. count .. pandoc.Inlines(after))
end

local function label_of(exhibit)
  local caption = exhibit.content:find_if(function(block) return role(block) == "caption" end)
  local first = caption and caption.content[1].content[1]
  return role(first) == "label" and first
end

local last_anchor
local function number_exhibit(div)
  local name, anchor = role(div), div.identifier
  if name == "equation" then
    local label = pandoc.utils.stringify(div.content[2])
    if label ~= "" then div.content[2] = pandoc.Para(numbered(anchor, label)) end
    return div
  end
  local span = label_of(div)
  if not span then return nil end
  local label = pandoc.utils.stringify(span):gsub("%.$", "")
  -- A table's later blocks have no anchor, and repeat the number of its first.
  if anchor ~= "" then last_anchor = anchor end
  local number = anchor == "" and { pandoc.Link(label, "#" .. last_anchor) } or numbered(anchor, label)
  span.content = pandoc.Inlines(number) .. { pandoc.Str(".") }
  return div
end

local function number_heading(heading)
  local first = heading.content[1]
  if not first or first.t ~= "Str" then return nil end
  local label = first.text:match("^補足資料%d+") or first.text:match("^（%d+）$") or first.text:match("^(%d+)%.$")
  if not label then return nil end
  heading.content[1] = pandoc.Str(first.text:sub(#label + 1))
  heading.content = bookmarked(heading.identifier, label, pandoc.Inlines(label)) .. heading.content
  return heading
end

local function reference(link)
  local target, words = targets[link.target:match("^#(.+)")], pandoc.utils.stringify(link)
  if not target or words:sub(-#target.label) ~= target.label then return nil end
  local before = pandoc.Inlines(words:sub(1, -#target.label - 1))
  return before .. field(("REF %s \\h"):format(target.bookmark), target.label)
end

-- Pictures

local function sized(image)
  local share = tonumber((image.attributes.width or "100%"):match("^([%d.]+)%%$"))
  if share then image.attributes.width = ("%.1fmm"):format(share / 100 * TEXT_MM) end
  return image
end

local function within(frame, block)
  return block:walk({ Image = function(image)
    local size = pandoc.image.size(select(2, pandoc.mediabag.fetch(image.src)))
    image.attributes.width = ("%.1fmm"):format(math.min(frame[1], frame[2] * size.width / size.height))
    return image
  end })
end

-- Tables

local function grid(div)
  local fills, body = pandoc.List(), div.content[1].bodies[1]
  for _, row in ipairs(div.content[1].head.rows .. (body and body.body or {})) do
    for _, cell in ipairs(row.cells) do fills:insert((cell.attributes.fill or "-"):match("[^#]+")) end
  end
  local look, size = div.classes:includes("boxed") and "boxed" or "ruled", div.attributes["data-size"] or 9
  div.content:insert(1, mark('look="%s" size="%s" fills="%s"', look, size, table.concat(fills, " ")))
  return div
end

-- A table of one row, which only places its cells.
local function frame(look, shares, cells)
  local columns = pandoc.List(shares):map(function(share) return { pandoc.AlignDefault, share } end)
  local row = pandoc.Row(pandoc.List(cells):map(function(blocks) return pandoc.Cell(blocks) end))
  local body = { attr = pandoc.Attr(), body = { row }, head = {}, row_head_columns = 0 }
  local made = pandoc.Table({ long = {} }, columns, pandoc.TableHead(), { body }, pandoc.TableFoot())
  return pandoc.List({ mark('look="%s"', look), made })
end

-- Parts

local function caption(div, style)
  local title, laid = div.content:remove(1), pandoc.List()
  if role(title.content[1]) == "label" then title.content[2] = pandoc.Str("　") end
  local above_table = style == "Table Caption"
  if #div.content > 0 then laid:insert(mark('keep="1" after="0"')) end
  laid:insert(styled(style, { title }))
  for number, block in ipairs(div.content) do
    if above_table then laid:insert(mark('keep="1" after="4"')) end
    if number < #div.content then laid:insert(mark('keep="1"')) end
    laid:insert(styled("Caption Text", { block }))
  end
  return pandoc.Div(laid)
end

local function figure(div)
  local picture, words = div.content[1], div.content[2]
  div.content = pandoc.Blocks({ styled("Figure", { picture }) })
  if role(words) == "caption" then
    div.content:insert(caption(words, "Image Caption"))
  else
    div.content:insert(1, mark('keep="0"'))
  end
  return div
end

local function captioned_table(div)
  local title = role(div.content[1]) == "caption" and div.content[1]
  -- A numbered table stays whole if a page can hold it. A long list in the text need not.
  if role(div) == "long-table" and not label_of(div) then
    div.content:insert(title and 2 or 1, mark('breakable="1"'))
  end
  if title then div.content[1] = caption(title, "Table Caption") end
  return div
end

local function flow(steps)
  local laid = pandoc.List()
  for number, step in ipairs(steps) do
    if number > 1 then laid:insert(styled("Flow Arrow", { pandoc.Para("▼") })) end
    if role(step) == "pending" then
      laid:extend(frame("dotted", { 1 }, { flow(step.content) }))
    else
      laid:extend({ mark('keep="%d"', number < #steps and 1 or 0), styled("Flow Step", { step }) })
    end
  end
  return laid
end

local PARTS = { figure = figure, table = captioned_table, ["long-table"] = captioned_table, grid = grid }

function PARTS.screen() return {} end
function PARTS.flow(div) return flow(div.content) end
function PARTS.picture(div) return within(PICTURE_MM, div) end
function PARTS.headline(div) return { mark('look="headline"'), div } end

function PARTS.equation(div)
  local formula, number = styled("Equation", { div.content[1] }), styled("Equation Number", { div.content[2] })
  div.content = frame("equation", { 0.92, 0.08 }, { { formula }, { number } })
  return div
end

function PARTS.beside(div)
  local first = within(BESIDE_MM, div.content:remove(1))
  return frame("beside", { 0.48, 0.52 }, { { first }, div.content })
end

function PARTS.english(div)
  local label = styled("English Label", { div.content:remove(1) })
  return { label, styled("English Title", kept_whole(div.content)) }
end

local function part(div)
  local name = role(div)
  if PARTS[name] then return PARTS[name](div) end
  if STYLES[name] then return styled(STYLES[name], KEPT_WHOLE[name] and kept_whole(div.content) or div.content) end
end

-- Tight lists would share the small style of table cells.
local function loosened(list)
  return styled("List Paragraph", { list:walk({ Plain = function(plain) return pandoc.Para(plain.content) end }) })
end

-- Beside Japanese, Word would take these from the Japanese font, at full width.
local function latin_signs(word)
  if not word.text:find("[\xce\xcf\xc2\xe2]") then return nil end
  local parts, plain = pandoc.List(), ""
  for sign in word.text:gmatch(utf8.charpattern) do
    if sign:find("^[\xce\xcf]") or ("†‡–°"):find(sign, 1, true) then
      parts:extend({ pandoc.Str(plain), pandoc.Span(sign, { class = "latin" }) })
      plain = ""
    else
      plain = plain .. sign
    end
  end
  return (parts .. { pandoc.Str(plain) }):filter(function(inline) return inline.text ~= "" end)
end

-- Pages

local NEW_PAGE = mark('page="1"')

-- In an annual report the main text's figures start a page, and so do its tables.
local function turn_pages(exhibits)
  local _, first_table = exhibits.content:find_if(function(block) return role(block) ~= "figure" end)
  if first_table then exhibits.content:insert(first_table, NEW_PAGE) end
  exhibits.content:insert(1, NEW_PAGE)
end

local function pages(document)
  local laid, blocks, in_main_text, has_begun = pandoc.List(), document.blocks, true, false
  -- A digest's title stands under the heading of its first page.
  if is_digest and role(blocks[1]) == "title" and role(blocks[2]) == "page" then
    blocks[1], blocks[2] = blocks[2], blocks[1]
  end
  for number, block in ipairs(blocks) do
    local name = role(block)
    if block.t == "Header" then
      local is_part = name == "appendix" or name == "back"
      if is_part or (name == "page" and has_begun) or block.classes:includes("shigen-new-page") then
        laid:insert(NEW_PAGE)
      end
      if name == "unnumbered" and block.level == 1 then laid:insert(mark('centred="1"')) end
      if block.level > 1 and number > 1 and blocks[number - 1].t == "Header" then laid:insert(mark('before="0"')) end
      if name == "page" then laid:insert(mark('sheet="1"')) end
      in_main_text, has_begun = in_main_text and not is_part, true
    elseif name == "exhibits" and is_annual and in_main_text then
      turn_pages(block)
    end
    laid:insert(block)
  end
  return pandoc.Pandoc(laid, document.meta)
end

return {
  { Meta = function(meta) is_annual, is_digest = meta["shigen-annual"], meta["shigen-digest"] end },
  { Div = number_exhibit, Header = number_heading, Image = sized },
  { Link = reference, BulletList = loosened, OrderedList = loosened, Pandoc = pages },
  { Str = latin_signs, Div = part },
}
