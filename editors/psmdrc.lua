-- Starts `psmdrc lsp` for .rule files, in Neovim 0.11 or later.
vim.filetype.add({ extension = { rule = "psmdrc" } })

vim.lsp.config("psmdrc", { cmd = { "psmdrc", "lsp" }, filetypes = { "psmdrc" }, root_markers = { ".git" } })
vim.lsp.enable("psmdrc")

vim.api.nvim_create_autocmd("FileType", {
  pattern = "psmdrc",
  command = [[setlocal commentstring=#\ %s iskeyword+=-,. expandtab shiftwidth=4]],
})
