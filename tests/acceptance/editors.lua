-- Run by editors.py in headless Neovim, after editors/psmdrc.lua, in a folder with deck.rule and layers.rule.
local function await(what, holds)
  assert(vim.wait(30000, holds, 10), "never saw " .. what)
  print("ok: " .. what .. "\n")
end

local function line(buffer, number)
  return vim.api.nvim_buf_get_lines(buffer, number - 1, number, false)[1]
end

local function go_to(word)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(word) > 0, word)
end

vim.cmd.edit("deck.rule")
local deck = vim.api.nvim_get_current_buf()
await("an error under the right bytes, after wide characters", function()
  local found = vim.diagnostic.get(deck)[1]
  return found and line(deck, found.lnum + 1):sub(found.col + 1, found.end_col) == "leest"
end)

vim.cmd("silent %s/leest/least/")
await("the error go, unsaved", function() return #vim.diagnostic.get(deck) == 0 end)

go_to("least")
vim.lsp.buf.hover()
await("a value in the hover", function()
  local window = vim.b[deck].lsp_floating_preview
  return window and table.concat(vim.fn.getbufline(vim.fn.winbufnr(window), 1, "$")):find("least = 65nm = 0.065um", 1, true)
end)

go_to("metal)")
local cursor = vim.lsp.util.make_position_params(0, "utf-16")
local offers = vim.lsp.get_clients()[1]:request_sync("textDocument/completion", cursor, 30000, deck).result
await("a layer offered", function()
  return vim.iter(offers):any(function(offer) return offer.label == "metal" and offer.detail == "metal = 1/0" end)
end)

go_to("least")
vim.lsp.buf.definition()
await("the definition in the included file", function()
  return vim.fn.expand("%:t") == "layers.rule" and vim.fn.expand("<cword>") == "least"
end)

local layers = vim.api.nvim_get_current_buf()
await("the server on that file", function() return #vim.lsp.get_clients({ bufnr = layers }) == 1 end)
vim.lsp.buf.rename("min-width")
await("both files renamed", function()
  return line(layers, 2) == "let min-width = 0.065um" and line(deck, 2) == 'let notes=["😀µ",min-width]'
end)

vim.api.nvim_set_current_buf(deck)
vim.lsp.buf.format({ timeout_ms = 30000 })
await("the deck formatted", function() return line(deck, 2) == 'let notes = ["😀µ", min-width]' end)

vim.api.nvim_buf_set_lines(layers, 0, 1, false, {})
await("an unsaved change of the included file break the deck", function()
  local found = vim.diagnostic.get(deck)
  return #found == 1 and found[1].message:find("unknown name `metal`", 1, true)
end)
