package plugin

import (
	"cmp"
	"context"
	"math/rand/v2"

	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/wire"
	"github.com/mgsolve/mgsolve/internal/wire/pb"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Drive only records what a geometry's parts do. The host judges it.
func (s *server) Drive(_ context.Context, request *pb.DriveRequest) (*pb.DriveReply, error) {
	return guard(func() (*pb.DriveReply, error) {
		g, d, done := s.open(request.Geometry)
		defer done()
		p := d.Problem(request.Problem)
		if d.Err != nil {
			return nil, d.Err
		}
		seat, other := problem.Seats(p)
		if request.SeatY {
			seat = other
		}
		n := seat.Domain.Dim()
		given, errGiven := wire.DecodeVectors([]*pb.Vector{request.Start, request.Reference, request.Drift}, n)
		pushes, errPushes := wire.DecodeVectors(request.Pushes, n)
		at, errAt := wire.DecodeVectors(request.At, seat.Opponent.Dim())
		if err := cmp.Or(errGiven, errPushes, errAt); err != nil {
			return nil, err
		}
		course := saddle.Course{Start: given[0], Reference: given[1], Decay: request.Decay, Drift: given[2]}
		seat.Steady = course.Decay == 0 && course.Drift == nil
		player := g.Samplings[request.Sampling].New(seat)

		reply := new(pb.DriveReply)
		for range 2 { // the second course shows what a Reset leaves behind
			reply.Offsets, reply.Mean = follow(player, course, pushes)
		}
		reply.Entries, reply.Squares = draw(player.Estimator, int(request.Draws), g.setup(seat.Opponent), at)
		reply.Bound = player.Estimator.Bound()
		return reply, nil
	})
}

func follow(player saddle.Player, course saddle.Course, pushes [][]float64) (offsets []*pb.Vector, mean *pb.Vector) {
	player.Maintainer.Reset(course)
	player.Estimator.Reset(course.Reference)
	z := make([]float64, len(course.Start))
	for _, push := range pushes {
		player.Maintainer.Step(lineOf(push))
		for k := range z {
			z[k] = player.Maintainer.Offset(k)
		}
		offsets = append(offsets, wire.EncodeVector(z))
	}
	player.Maintainer.Mean(z)
	return offsets, wire.EncodeVector(z)
}

// lineOf gives a push without zeros as a dense line, and any other as a sparse one.
func lineOf(push []float64) *matrix.Line {
	line := &matrix.Line{Index: []int32{}}
	for k, v := range push {
		if v != 0 {
			line.Index, line.Value = append(line.Index, int32(k)), append(line.Value, v)
		}
	}
	if len(line.Value) == len(push) {
		line.Index = nil
	}
	return line
}

func draw(estimator saddle.Estimator, draws int, opponent saddle.Setup, at [][]float64) (entries, squares *pb.Moments) {
	rng, estimate, square := rand.New(rand.NewPCG(1, 2)), make([]float64, len(at[0])), make([]float64, len(at))
	ofEntries, ofSquares := newMoments(len(estimate)), newMoments(len(square))
	for range draws {
		line, scale := estimator.Draw(rng)
		clear(estimate)
		line.AddTo(estimate, scale)
		for k, point := range at {
			square[k] = opponent.LocalSquare(point, estimate)
		}
		ofEntries.add(estimate, 1/float64(draws))
		ofSquares.add(square, 1/float64(draws))
	}
	return ofEntries.encode(), ofSquares.encode()
}

type moments struct{ first, second []float64 }

func newMoments(n int) moments { return moments{make([]float64, n), make([]float64, n)} }

func (m moments) add(values []float64, weight float64) {
	for k, v := range values {
		m.first[k] += weight * v
		m.second[k] += weight * v * v
	}
}

func (m moments) encode() *pb.Moments {
	return &pb.Moments{First: wire.EncodeVector(m.first), Second: wire.EncodeVector(m.second)}
}
