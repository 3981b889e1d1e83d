package host

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/wire"
	"github.com/mgsolve/mgsolve/internal/wire/pb"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// remoteDomain is a domain that only its plugin knows. After a failure its results are NaN, and failure tells why.
type remoteDomain struct {
	host    *Host
	plugin  Plugin
	encoded *pb.Domain
	center  []float64
	failure atomic.Pointer[PluginError]
}

// remote has a plugin build a block's domain. The error is the domain's refusal of its arguments, or a *PluginError.
func (h *Host) remote(p Plugin, block problem.Block) (*remoteDomain, error) {
	d := &remoteDomain{host: h, plugin: p, encoded: new(wire.Encoder).Domain(block)}
	answer, err := d.ask(pb.Operation_OPERATION_DIM)
	if err != nil {
		return nil, err
	}
	if n := answer.Number; !(n >= 1 && n <= matrix.MaxDim) {
		return nil, p.blame(fmt.Errorf("its domain claims %v entries", n))
	}
	if err := memory.NewBudget(0).Reserve(8*answer.Number, "the domain's centre"); err != nil {
		return nil, err
	}
	d.center = make([]float64, int(answer.Number))
	d.change(pb.Operation_OPERATION_CENTER, "centre", d.center)
	return d, d.Err()
}

// ask waits under no context: a solve's last point is verified after that has ended.
func (d *remoteDomain) ask(operation pb.Operation, vectors ...[]float64) (*pb.Answer, error) {
	if err := d.Err(); err != nil {
		return nil, err
	}
	s := d.host.session(d.plugin.Path)
	question := &pb.Question{Geometry: d.plugin.Name, Domain: d.encoded, Operation: operation, Vectors: wire.EncodeVectors(vectors)}
	return call(context.Background(), s, d.plugin, patience, func(ctx context.Context) (*pb.Answer, error) { return s.client.Ask(ctx, question) })
}

func (d *remoteDomain) fail(err error) {
	failure, ok := errors.AsType[*PluginError](err)
	if !ok {
		failure = d.plugin.blame(err)
	}
	d.failure.CompareAndSwap(nil, failure)
}

// Err returns the first failure.
func (d *remoteDomain) Err() error {
	if failure := d.failure.Load(); failure != nil {
		return failure
	}
	return nil
}

// number does an operation that returns a number.
func (d *remoteDomain) number(operation pb.Operation, what string, vectors ...[]float64) float64 {
	answer, err := d.ask(operation, vectors...)
	if err == nil && math.IsNaN(answer.Number) && finite(vectors[0]) {
		err = fmt.Errorf("its %s is not a number", what)
	}
	if err != nil {
		d.fail(err)
		return math.NaN()
	}
	return answer.Number
}

// change does an operation that overwrites its first vector.
func (d *remoteDomain) change(operation pb.Operation, what string, vectors ...[]float64) {
	z := vectors[0]
	answer, err := d.ask(operation, vectors...)
	var results [][]float64
	if err == nil {
		results, err = exactly(1, len(z), answer.Vectors...)
	}
	if err == nil && !finite(results[0]) && finite(z) {
		err = fmt.Errorf("its %s is not finite", what)
	}
	if err != nil {
		d.fail(err)
		floats.AddConst(math.NaN(), z)
		return
	}
	copy(z, results[0])
}

// exactly decodes that many vectors of n entries.
func exactly(count, n int, encoded ...*pb.Vector) ([][]float64, error) {
	if len(encoded) != count || slices.Contains(encoded, nil) {
		return nil, errors.New("its reply lacks a vector, or has one too many")
	}
	return wire.DecodeVectors(encoded, n)
}

func finite(z []float64) bool { return kernel.MaxAbs(z) <= math.MaxFloat64 }

// Dim implements saddle.Domain.
func (d *remoteDomain) Dim() int { return len(d.center) }

// Center implements saddle.Domain. It cannot fail, so there is always a point to answer with.
func (d *remoteDomain) Center(dst []float64) { copy(dst, d.center) }

// Project implements saddle.Domain.
func (d *remoteDomain) Project(z []float64) {
	d.change(pb.Operation_OPERATION_PROJECT, "projection", z)
}

// Support implements saddle.Domain.
func (d *remoteDomain) Support(g []float64) float64 {
	return d.number(pb.Operation_OPERATION_SUPPORT, "support function", g)
}

// remotes returns those of a problem's domains that lie in a plugin.
func remotes(p *problem.Problem) (domains []*remoteDomain) {
	for _, b := range slices.Concat(p.X.Blocks, p.Y.Blocks) {
		if d, ok := problem.DomainOf(b.Set).(*remoteDomain); ok {
			domains = append(domains, d)
		}
	}
	return domains
}
