package data

import "github.com/mgsolve/mgsolve/internal/data/content"

// What Load returns. Package content describes each type.
type (
	File     = content.File
	Content  = content.Content
	Array    = content.Array
	Mixed    = content.Mixed
	Polytope = content.Polytope
	Program  = content.Program
	Tree     = content.Tree
	Player   = content.Player
)
