package cli

type serveCommand struct{}
