local client
vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, {
  pattern = "*.mg",
  callback = function(event)
    local options = vim.bo[event.buf]
    options.filetype, options.commentstring, options.omnifunc = "mg", "# %s", "v:lua.vim.lsp.omnifunc"
    local server = { name = "mgsolve", cmd = { "mgsolve", "lsp" } }
    if vim.lsp.start then
      vim.lsp.start(server)
    else -- Neovim 0.7
      client = client or vim.lsp.start_client(server)
      vim.lsp.buf_attach_client(event.buf, client)
    end
  end,
})
