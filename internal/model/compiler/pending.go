package compiler

import (
	"github.com/mgsolve/mgsolve/internal/model/pass"
	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// refusePending refuses what the resolver accepts and the lowering cannot state, which would otherwise be ignored.
func refusePending(run *pass.Run, names *resolve.Resolution) {
	for _, c := range names.Constraints {
		run.Complain(c.Span, "constraints are not supported")
	}
	for _, s := range names.Variables {
		call, _ := s.Value.(*syntax.Call)
		domain, _ := names.Call(call)
		last := len(domain.Arguments) - 1
		if s != names.Min && s != names.Max || last > 0 && domain.Params[last].Name == "cols" && domain.Arguments[last] != nil ||
			call != nil && call.Function.Text == "simplices" {
			run.Complain(s.Span, "a player has one vector")
		}
	}
	if len(names.Mistakes) == 0 && names.Goal.Keyword == syntax.Objective && (names.Min == nil || names.Max == nil) {
		run.Complain(names.Goal.Span, "an objective needs both players")
	}
}
