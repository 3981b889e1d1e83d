package plugin

import (
	"context"
	"fmt"

	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/wire"
	"github.com/mgsolve/mgsolve/internal/wire/pb"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Ask builds the domain anew for each question, so it shares nothing with a running method,
// and a fresh process can answer for one that has died.
func (s *server) Ask(_ context.Context, question *pb.Question) (*pb.Answer, error) {
	return guard(func() (*pb.Answer, error) {
		g, d, done := s.open(question.Geometry)
		defer done()
		set := d.Domain(question.Domain).Set
		if d.Err != nil {
			return nil, d.Err
		}
		domain := problem.DomainOf(set)
		vectors, err := wire.DecodeVectors(question.Vectors, domain.Dim())
		if err != nil {
			return nil, err
		}
		number, results := operate(question.Operation, domain, g.setup(domain), vectors)
		return &pb.Answer{Number: number, Vectors: wire.EncodeVectors(results)}, nil
	})
}

func (g Geometry) setup(d saddle.Domain) saddle.Setup {
	if g.Setup == nil {
		return saddle.StockSetup(d)
	}
	return g.Setup(d)
}

func operate(operation pb.Operation, d saddle.Domain, setup saddle.Setup, in [][]float64) (number float64, out [][]float64) {
	switch operation {
	case pb.Operation_OPERATION_DIM:
		return float64(d.Dim()), nil
	case pb.Operation_OPERATION_SUPPORT:
		return d.Support(in[0]), nil
	case pb.Operation_OPERATION_DIVERGENCE:
		return setup.Divergence(in[0], in[1]), nil
	case pb.Operation_OPERATION_CONSTRAINTS:
		return 0, constraints(d)
	case pb.Operation_OPERATION_CENTER:
		d.Center(in[0])
	case pb.Operation_OPERATION_PROJECT:
		d.Project(in[0])
	case pb.Operation_OPERATION_MIRROR:
		setup.Mirror(in[0], in[1])
	case pb.Operation_OPERATION_UNMIRROR:
		setup.Unmirror(in[0])
	default:
		panic(fmt.Sprintf("no operation %d", operation))
	}
	return 0, in[:1]
}

func constraints(d saddle.Domain) [][]float64 {
	polyhedron, ok := d.(saddle.Polyhedron)
	if !ok {
		return nil
	}
	c := polyhedron.Constraints()
	vectors := [][]float64{append([]float64{}, c.Sums...), c.Lower, c.Upper}
	if c.Equations != nil {
		equations := matrix.ToDense(c.Equations)
		for i := range equations.Rows {
			vectors = append(vectors, equations.RowView(i))
		}
	}
	return vectors
}
