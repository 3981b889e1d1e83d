package host

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/method/auto"
	"github.com/mgsolve/mgsolve/internal/method/paper"
	"github.com/mgsolve/mgsolve/internal/output/plain"
	"github.com/mgsolve/mgsolve/internal/plugin"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/wire"
	"github.com/mgsolve/mgsolve/runtime/geometry"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

const programPrefix = "mgsolve-geometry-"

// Folders returns the given folders, then those of MGSOLVE_PLUGIN_PATH and the user's
// configuration. It is an error if a given one is not a folder.
func Folders(given []string) ([]string, error) {
	for _, folder := range given {
		if info, err := os.Stat(folder); err != nil || !info.IsDir() {
			return nil, fmt.Errorf("the plugin folder %q does not exist, or is no folder", folder)
		}
	}
	// An empty entry would be the working folder, which nobody asked for.
	listed := slices.DeleteFunc(filepath.SplitList(os.Getenv("MGSOLVE_PLUGIN_PATH")), func(folder string) bool { return folder == "" })
	folders := slices.Concat(given, listed)
	if config, err := os.UserConfigDir(); err == nil && filepath.IsAbs(config) {
		folders = append(folders, filepath.Join(config, "mgsolve", "plugins"))
	}
	return folders, nil
}

// Plugin describes an installed plugin.
type Plugin struct {
	Name, Doc string
	// Path is empty for a built-in one.
	Path    string
	Domains []saddle.DomainType
	// Methods are those that it can run on some problem.
	Methods []string
	// Err says why the plugin cannot be used.
	Err error

	// geometry has, for a plugin that is not built in, only names.
	geometry  plugin.Geometry
	abilities []string
}

// Methods returns every name that a Task's Method may have.
func Methods() []string { return plugin.Methods() }

func newPlugin(g plugin.Geometry, path string) Plugin {
	p := Plugin{Name: g.Name, Doc: g.Doc, Path: path, Domains: slices.Clone(g.Domains), Methods: []string{auto.Name}, geometry: g, abilities: wire.Abilities()}
	for k := range p.Domains {
		p.Domains[k].Geometry = g.Name
	}
	stored := &problem.Problem{A: matrix.NewDense(1, 1), X: problem.In(problem.Simplex{N: 1}), Y: problem.In(problem.Simplex{N: 1})}
	for _, name := range paper.Names() {
		if paper.Check(stored, method.Options{Method: name}, g.Parts()) == nil {
			p.Methods = append(p.Methods, name)
		}
	}
	return p
}

// blame makes an error the plugin's.
func (p Plugin) blame(err error) *PluginError {
	return &PluginError{Program: cmp.Or(p.Path, p.Name), Err: err}
}

func (h *Host) builtIn() []Plugin {
	var plugins []Plugin
	for _, g := range served(h.config.BuiltIn) {
		plugins = append(plugins, newPlugin(g, ""))
	}
	return plugins
}

// programs lists the plugins in the folders, with only a name and a path, and an error for those that another hides.
func (h *Host) programs() []Plugin {
	var programs []Plugin
	owners := map[string]string{}
	for _, g := range h.config.BuiltIn {
		owners[g.Name] = "the built-in plugin"
	}
	for _, folder := range h.config.Folders {
		entries, _ := os.ReadDir(folder) // a folder that was not asked for need not exist
		for _, entry := range entries {
			p, ok := programAt(filepath.Join(folder, entry.Name()))
			if !ok || slices.ContainsFunc(programs, func(other Plugin) bool { return other.Path == p.Path }) {
				continue
			}
			if owner, taken := owners[p.Name]; taken {
				p.Err = p.blame(fmt.Errorf("it is not used, because %s has the same name", owner))
			} else {
				owners[p.Name] = p.Path
			}
			programs = append(programs, p)
		}
	}
	return programs
}

// programAt reports whether a file has a plugin's name. Its path becomes absolute, so that PATH is never searched.
func programAt(path string) (Plugin, bool) {
	name, ok := strings.CutPrefix(filepath.Base(path), programPrefix)
	if ok && runtime.GOOS == "windows" {
		name, ok = strings.CutSuffix(name, ".exe")
	}
	if !ok || name == "" {
		return Plugin{}, false
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return Plugin{}, false
	}
	absolute, err := filepath.Abs(path)
	return Plugin{Name: name, Path: absolute}, err == nil
}

// Plugins describes the built-in plugins and then the others, each of which is started once to be asked.
func (h *Host) Plugins(ctx context.Context) []Plugin {
	return append(h.builtIn(), h.describeAll(ctx, h.programs()...)...)
}

func (h *Host) describeAll(ctx context.Context, programs ...Plugin) []Plugin {
	h.catalogueLock.Lock()
	defer h.catalogueLock.Unlock()
	return h.describe(ctx, programs, func(Plugin) bool { return false })
}

// describe asks programs what they declare, all at once. Once one is the one wanted, slow ones get only a moment more.
func (h *Host) describe(ctx context.Context, programs []Plugin, wanted func(Plugin) bool) []Plugin {
	const moment = 300 * time.Millisecond
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var group sync.WaitGroup
	for k, p := range programs {
		known, ok := h.described[p.Path]
		group.Go(func() {
			if ok {
				programs[k] = known
			} else if p.Err == nil {
				programs[k] = h.probe(ctx, p)
			}
			if wanted(programs[k]) {
				time.AfterFunc(moment, cancel)
			}
		})
	}
	group.Wait()
	for _, p := range programs {
		if !errors.Is(p.Err, context.Canceled) && !errors.Is(p.Err, context.DeadlineExceeded) {
			h.described[p.Path] = p
		}
	}
	return programs
}

// Domain finds a declared domain. Other plugins are started only if no built-in one declares it.
func (h *Host) Domain(ctx context.Context, name string) (saddle.DomainType, bool) {
	if t, ok := declared(h.builtIn(), name); ok {
		return t, true
	}
	h.catalogueLock.Lock()
	defer h.catalogueLock.Unlock()
	if t, ok := h.found[name]; ok {
		return t, true
	}
	t, ok := declared(h.describe(ctx, h.programs(), func(p Plugin) bool {
		_, ok := declared([]Plugin{p}, name)
		return ok
	}), name)
	if ok {
		h.found[name] = t
	}
	return t, ok
}

func declared(plugins []Plugin, name string) (saddle.DomainType, bool) {
	for _, p := range plugins {
		if k := slices.IndexFunc(p.Domains, func(t saddle.DomainType) bool { return t.Name == name }); k >= 0 {
			return p.Domains[k], true
		}
	}
	return saddle.DomainType{}, false
}

// plugin finds a plugin by its name. One that is there but broken gives a *PluginError.
func (h *Host) plugin(ctx context.Context, name string) (Plugin, error) {
	if k := slices.IndexFunc(h.config.BuiltIn, func(g geometry.Geometry) bool { return g.Name == name }); k >= 0 {
		return newPlugin(plugin.Geometry(h.config.BuiltIn[k]), ""), nil
	}
	var names []string
	for _, p := range append(h.builtIn(), h.programs()...) {
		if p.Name == name {
			p = h.describeAll(ctx, p)[0]
			return p, p.Err
		}
		names = append(names, p.Name)
	}
	return Plugin{}, fmt.Errorf("there is no plugin %q; the plugins are %s", name, plain.Text(strings.Join(names, ", ")))
}
