// Package plugin is the plugin's side of the protocol: it joins a geometry to the shared methods.
package plugin

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/method/auto"
	"github.com/mgsolve/mgsolve/internal/method/paper"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/wire"
	"github.com/mgsolve/mgsolve/internal/wire/pb"
	"github.com/mgsolve/mgsolve/internal/wire/share"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Geometry has the fields of geometry.Geometry, which converts to it; that package imports this one.
type Geometry struct {
	Name      string
	Doc       string
	Domains   []saddle.DomainType
	Setup     func(saddle.Domain) saddle.Setup
	Samplings []saddle.Sampling
}

// Parts returns what the paper's methods need.
func (g Geometry) Parts() paper.Parts {
	return paper.Parts{Name: g.Name, Setup: g.Setup, Samplings: g.Samplings}
}

// Check says why the options cannot solve a lowered problem, or returns nil.
func (g Geometry) Check(p *problem.Problem, options method.Options) error {
	if !slices.Contains(Methods(), options.Method) {
		return fmt.Errorf("there is no method %q; the methods are %s", options.Method, strings.Join(Methods(), ", "))
	}
	if err := paper.Check(p, options, g.Parts()); err != nil || slices.Contains(paper.Names(), options.Method) {
		return err
	}
	return auto.Check(p, options.Method)
}

// Methods returns the name of every method.
func Methods() []string { return slices.Concat(auto.Names(), paper.Names()) }

func (g Geometry) build(call problem.Call) (saddle.Domain, error) {
	k := slices.IndexFunc(g.Domains, func(t saddle.DomainType) bool { return t.Name == call.Name })
	if k < 0 {
		return nil, fmt.Errorf("the geometry %s has no domain %s", g.Name, call.Name)
	}
	args := saddle.Args{}
	for name, values := range call.Args {
		args[name] = slices.Clone(values) // the author may write to them, and lent arrays are read-only
	}
	return g.Domains[k].New(args)
}

type server struct {
	pb.UnimplementedGeometryServer
	geometries []Geometry
	borrowing  func() share.Borrowing
	// tune, if set, fits the process to a task.
	tune func(*pb.Task)
}

// InProcess returns a server for a host in the same process.
func InProcess(geometries []Geometry, shelf *share.Shelf) pb.GeometryServer {
	return &server{geometries: geometries, borrowing: shelf.Borrowing}
}

// open finds a geometry, and returns a decoder for one call's messages. What it decodes is valid until done.
func (s *server) open(name string) (g Geometry, d *wire.Decoder, done func()) {
	g = Geometry{Name: name}
	if k := slices.IndexFunc(s.geometries, func(g Geometry) bool { return g.Name == name }); k >= 0 {
		g = s.geometries[k]
	}
	borrowing := s.borrowing()
	return g, &wire.Decoder{Borrow: borrowing.Borrow, Build: g.build}, borrowing.Close
}

// Describe tells of the first geometry: a program other than mgsolve serves just one.
func (s *server) Describe(context.Context, *pb.DescribeRequest) (*pb.Description, error) {
	g := s.geometries[0]
	description := &pb.Description{Name: g.Name, Doc: g.Doc, Abilities: wire.Abilities()}
	for _, t := range g.Domains {
		description.Domains = append(description.Domains, wire.EncodeDomainType(t))
	}
	for _, sampling := range g.Samplings {
		description.Samplings = append(description.Samplings, &pb.Sampling{Name: sampling.Name, WholeLines: sampling.WholeLines})
	}
	return description, nil
}

// Explain implements pb.GeometryServer.
func (s *server) Explain(_ context.Context, task *pb.Task) (*pb.ExplainReply, error) {
	return guard(func() (*pb.ExplainReply, error) {
		g, d, done := s.open(task.Geometry)
		defer done()
		p := d.Problem(task.Problem)
		if d.Err != nil {
			return nil, d.Err
		}
		found, err := paper.Explain(p, wire.Target(task), g.Parts())
		if err != nil {
			return nil, err
		}
		explanation, err := json.Marshal(found)
		if err != nil {
			return nil, fmt.Errorf("the problem's constants are out of range: %w", err)
		}
		return &pb.ExplainReply{Paper: explanation, Auto: auto.Explain(p)}, matrix.Err(p.A)
	})
}
