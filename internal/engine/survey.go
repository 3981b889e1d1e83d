package engine

import (
	"context"
	"errors"
	"time"

	"github.com/mgsolve/mgsolve/internal/data"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// ErrNeedsPlugin is the cause of a survey's mistake at a domain that only a plugin could declare.
var ErrNeedsPlugin = errors.New("the domain is not built in")

// SolveKeys lists what a solve statement may set.
func SolveKeys() []string { return keys() }

// BuiltInDomains returns the domains that the built-in geometries declare.
func BuiltInDomains() (domains []saddle.DomainType) {
	builtIn := host.New(host.Config{BuiltIn: BuiltIn()}) // without folders, it finds no program to start
	defer builtIn.Close()
	for _, plugin := range builtIn.Plugins(context.Background()) {
		domains = append(domains, plugin.Domains...)
	}
	return domains
}

// Survey runs compiler.Survey within that many bytes, whatever limits the model sets itself. It starts no plugin, and opens no pipe.
func Survey(ctx context.Context, file *syntax.File, dir string, bytes int64, observer compiler.Observer) error {
	budget := memory.NewBudget(bytes)
	loader, builtIn := data.NewLoader(budget, nil), BuiltInDomains()
	loader.SparesPipes = true
	find := func(name string) (*saddle.DomainType, error) {
		for _, domain := range builtIn {
			if domain.Name == name {
				return &domain, nil
			}
		}
		if resolve.Domain(name) != nil {
			return nil, nil
		}
		return nil, ErrNeedsPlugin
	}
	settings := (&Session{Config: Config{File: file}}).checks(func(time.Duration) {})
	compiler.Survey(ctx, file, compiler.Options{Dir: dir, Loader: loader, Budget: budget, Domains: compiler.Domains{Find: find}, Settings: settings}, observer)
	return loader.Close()
}
