package host

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/mgsolve/mgsolve/internal/output/plain"
	"github.com/mgsolve/mgsolve/internal/plugin"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/wire"
	"github.com/mgsolve/mgsolve/internal/wire/pb"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// probe starts a program just to ask what it declares.
func (h *Host) probe(ctx context.Context, p Plugin) Plugin {
	s := spawn(p.Path, true)
	defer func() {
		s.end()
		s.awaitExit(lastWords)
	}()
	description, err := call(ctx, s, p, strangerPatience, func(ctx context.Context) (*pb.Description, error) {
		return s.client.Describe(ctx, new(pb.DescribeRequest))
	})
	if err != nil {
		p.Err = err
		return p
	}
	g, err := declaration(description, p.Name)
	if err != nil {
		p.Err = p.blame(err)
		return p
	}
	p = newPlugin(g, p.Path)
	p.abilities = description.Abilities
	for k, t := range p.Domains {
		p.Domains[k].New = func(args saddle.Args) (saddle.Domain, error) {
			d, err := h.remote(p, problem.Block{Call: &problem.Call{Name: t.Name, Args: args}})
			if err != nil {
				return nil, err
			}
			return d, nil
		}
	}
	return p
}

// declaration reads a description, and checks it as far as the compiler relies on it.
func declaration(description *pb.Description, name string) (plugin.Geometry, error) {
	g := plugin.Geometry{Name: description.Name, Doc: plain.Text(description.Doc)}
	if g.Name != name {
		return g, fmt.Errorf("it calls itself %q, so its program must be named %s%s", g.Name, programPrefix, g.Name)
	}
	for _, encoded := range description.Domains {
		t, err := wire.DecodeDomainType(encoded)
		if err == nil {
			err = checkDomainType(t, g.Domains)
		}
		if err != nil {
			return g, fmt.Errorf("its domain %q %w", t.Name, err)
		}
		t.Doc = plain.Text(t.Doc)
		g.Domains = append(g.Domains, t)
	}
	for _, s := range description.Samplings {
		g.Samplings = append(g.Samplings, saddle.Sampling{Name: plain.Text(s.Name), WholeLines: s.WholeLines})
	}
	return g, nil
}

func checkDomainType(t saddle.DomainType, earlier []saddle.DomainType) error {
	word := regexp.MustCompile(`^[\pL_][\pL\pN_]*$`)
	if !word.MatchString(t.Name) {
		return errors.New("has a name that a model cannot write")
	}
	if slices.ContainsFunc(earlier, func(other saddle.DomainType) bool { return other.Name == t.Name }) {
		return errors.New("is declared twice")
	}
	sized := slices.ContainsFunc(t.Params, func(p saddle.Param) bool { return p.Kind == saddle.Size })
	for k, p := range t.Params {
		switch {
		case !word.MatchString(p.Name):
			return fmt.Errorf("has an argument %q, which a model cannot write", p.Name)
		case slices.ContainsFunc(t.Params[:k], func(other saddle.Param) bool { return other.Name == p.Name }):
			return fmt.Errorf("has two arguments named %s", p.Name)
		case p.Kind < saddle.Size || p.Kind > saddle.List:
			return fmt.Errorf("has an argument %s of no known kind", p.Name)
		case p.Kind == saddle.PerEntry && !sized:
			return fmt.Errorf("has a PerEntry argument %s, but no Size", p.Name)
		}
	}
	return nil
}
