-- Gives the assembled document's parts their Word styles, which reference.docx defines.

if FORMAT ~= "docx" then return {} end

local STYLES = {
  title = "Title", byline = "Byline", authors = "Authors", notice = "Notice", warning = "Warning",
  placeholder = "Placeholder", references = "Bibliography", notes = "Table Notes",
  flow = "Flow Step", footer = "Table Notes", release = "Authors", english = "Byline",
  proposed = "Warning",
}
local PICTURE_WIDTHS = { picture = "120mm", beside = "80mm" }
local PAGE_BREAK = pandoc.RawBlock("openxml", '<w:p><w:r><w:br w:type="page"/></w:r></w:p>')

local function role(element)
  for _, class in ipairs(element.classes or {}) do
    local name = class:match("^shigen%-(.+)")
    if name then return name end
  end
end

local function styled(style, blocks) return pandoc.Div(blocks, { ["custom-style"] = style }) end

local function exhibit(div, caption_style)
  for number, block in ipairs(div.content) do
    if role(block) == "caption" then
      -- As one paragraph, a title and its explanation stay on one page.
      local words = pandoc.utils.blocks_to_inlines(block.content, { pandoc.LineBreak() })
      div.content[number] = styled(caption_style, { pandoc.Para(words) })
    elseif block.t == "Para" or role(block) == "picture" then
      div.content[number] = styled("Figure", { block })
    end
  end
  return div
end

local function div(element)
  local name = role(element)
  if name == "screen" then return {} end
  if name == "figure" then return exhibit(element, "Image Caption") end
  if name == "table" or name == "long-table" then return exhibit(element, "Table Caption") end
  if PICTURE_WIDTHS[name] then
    local width = PICTURE_WIDTHS[name]
    return element:walk({ Image = function(image) image.attributes.width = width return image end })
  end
  if name == "equation" then
    local formula = element.content[1].content[1]
    formula.text = formula.text .. " \\text{　　" .. pandoc.utils.stringify(element.content[2]) .. "}"
    element.content = { pandoc.Para({ formula }) }
    return element
  end
  if name == "flow" then
    local steps = pandoc.List()
    for number, step in ipairs(element.content) do
      if number > 1 then steps:insert(styled("Figure", { pandoc.Para("↓") })) end
      steps:insert(styled(STYLES.flow, { step }))
    end
    return steps
  end
  if STYLES[name] then return styled(STYLES[name], element.content) end
end

local started = false
local function heading(element)
  local name = role(element)
  local starts_page = name == "appendix" or name == "back" or (name == "page" and started)
    or element.classes:includes("shigen-new-page")
  started = true
  if starts_page then return { PAGE_BREAK, element } end
end

-- Tight lists would share the small style of table cells.
local function loosened(list)
  return list:walk({ Plain = function(plain) return pandoc.Para(plain.content) end })
end

return {
  {
    Image = function(image) image.attributes.width = image.attributes.width or "150mm" return image end,
    Header = heading, BulletList = loosened, OrderedList = loosened,
  },
  { Div = div },
}
