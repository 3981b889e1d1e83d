package problem

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// SetOf returns a plugin's domain as a Set.
func SetOf(d saddle.Domain) Set {
	switch d := d.(type) {
	case Set:
		return d
	case saddle.Simplex:
		return Simplex(d)
	case saddle.Ball:
		return Ball(d)
	case saddle.Polyhedron:
		if c := d.Constraints(); c.Equations == nil {
			return foreignBox{Box{c.Lower, c.Upper}, d}
		}
		return foreignPolyhedron{foreign{d}, d}
	}
	return foreign{d}
}

// DomainOf undoes SetOf.
func DomainOf(set Set) saddle.Domain {
	if known, ok := set.(interface{ domain() saddle.Domain }); ok {
		return known.domain()
	}
	return set
}

// foreign is a domain that only its plugin knows. Its projection and its support function are taken on trust.
type foreign struct{ saddle.Domain }

func (f foreign) domain() saddle.Domain { return f.Domain }

func (foreign) Member(z []float64) ([]float64, float64) { return z, 8 * outward.Unit }

// SupportAbove tries the two corners of the enclosure that are the worst for a set of one sign.
func (f foreign) SupportAbove(g outward.Vector) float64 {
	corner := make([]float64, len(g.Middle))
	support := max(f.Support(floats.AddTo(corner, g.Middle, g.Radius)), f.Support(floats.SubTo(corner, g.Middle, g.Radius)))
	return outward.AddUp(support, 8*outward.Unit*math.Abs(support))
}

type foreignPolyhedron struct {
	foreign
	listed saddle.Polyhedron
}

func (f foreignPolyhedron) Constraints() saddle.Constraints { return f.listed.Constraints() }

type foreignBox struct {
	Box
	original saddle.Domain
}

func (f foreignBox) domain() saddle.Domain { return f.original }
func (f foreignBox) Center(dst []float64)  { f.original.Center(dst) }
