package lsp

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

var statementHelps = map[syntax.Keyword]meaning{
	syntax.Let:       {code: "let NAME = EXPR\nlet NAME(a, b) = EXPR", prose: "A constant, an expression of variables, or a function."},
	syntax.Param:     {code: "param NAME = EXPR", prose: "A constant that `--set` or `--sweep` replaces."},
	syntax.Min:       {code: "min NAME in DOMAIN", prose: "A variable of the player who minimises. A comma lists several."},
	syntax.Max:       {code: "max NAME in DOMAIN", prose: "A variable of the player who maximises. A comma lists several."},
	syntax.Objective: {code: "objective EXPR", prose: "The saddle function, after all variables."},
	syntax.Problem:   {code: "problem TEMPLATE(...)", prose: "A template, in place of the players and the objective."},
	syntax.SubjectTo: {code: "subject to NAME: LEFT <= RIGHT", prose: "A constraint. The name may be left out."},
	syntax.Solve:     {code: "solve KEY = VALUE, ...", prose: "Options of the solve. A flag wins over them."},
	syntax.Report:    {code: "report NAME = EXPR", prose: "Evaluated after the solve, with the variables bound to the answer."},
}

// domainHelps has the language's domains, and those of the built-in geometries.
var domainHelps = sync.OnceValue(func() []resolve.Help {
	helps := resolve.DomainHelps()
	for _, domain := range engine.BuiltInDomains() {
		if resolve.Domain(domain.Name) == nil {
			signature := resolve.DomainSignature(domain.Name, domain.Params)
			helps = append(helps, resolve.Help{Signature: signature, Forms: []string{signature.String()},
				Text: fmt.Sprintf("A domain of the plugin %s: %s", domain.Geometry, domain.Doc)})
		}
	}
	return helps
})

// ofHelp returns nil if none of the helps has the name.
func ofHelp(helps []resolve.Help, name string) *meaning {
	k := slices.IndexFunc(helps, func(h resolve.Help) bool { return h.Name == name })
	if k < 0 {
		return nil
	}
	m := &meaning{code: strings.Join(helps[k].Forms, "\n"), prose: helps[k].Text}
	for _, param := range helps[k].Params {
		m.arguments = append(m.arguments, param.Name)
	}
	return m
}
