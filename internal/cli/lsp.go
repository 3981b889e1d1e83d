package cli

type lspCommand struct{}
