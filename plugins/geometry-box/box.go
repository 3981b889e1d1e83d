// Package box is the geometry of a box opposite a simplex, a ball or another box.
package box

import (
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/estimator"
	"github.com/mgsolve/mgsolve/runtime/geometry"
	"github.com/mgsolve/mgsolve/runtime/maintainer"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Geometry declares the plugin.
func Geometry() geometry.Geometry {
	kind, _ := problem.KindNamed("box")
	return geometry.Geometry{
		Name: "box",
		Doc:  "a box opposite a simplex, a ball or a box; linear programs",
		Domains: []saddle.DomainType{{
			Name:   "box",
			Doc:    "the vectors with lower <= z <= upper",
			Params: kind.Params,
			New:    func(args saddle.Args) (saddle.Domain, error) { return kind.New(args) },
			Examples: []saddle.Args{
				{"n": {1}, "lower": {-1}, "upper": {1}},
				{"n": {6}, "lower": {-1, 0, 0.5, -3, 2, -0.1}, "upper": {1, 1, 0.5, -1, 4, 0.1}},
			},
		}},
		Samplings: estimator.Stock(maintain),
	}
}

func maintain(d saddle.Domain) saddle.Maintainer {
	if b, ok := d.(problem.Box); ok {
		return maintainer.NewBox(b.Lower, b.Upper)
	}
	return nil
}
