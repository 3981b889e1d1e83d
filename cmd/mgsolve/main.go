// Command mgsolve solves zero-sum games, linear programs and convex models, with proved bounds.
package main

import "github.com/mgsolve/mgsolve/internal/cli"

func main() { cli.Main() }
