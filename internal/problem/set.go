package problem

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/linalg/outward"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// Set is a domain on which the host can prove bounds. The interfaces below it are optional.
type Set interface {
	saddle.Domain
	// Member takes an admitted z. It returns z or a copy that is all but equal, and a doubt such that some
	// point of the set, in exact arithmetic, differs from that by at most doubt times each entry.
	Member(z []float64) (near []float64, doubt float64)
	// SupportAbove returns at least the support of every vector that g encloses.
	SupportAbove(g outward.Vector) float64
}

// Separable is a set in which each entry has an interval of its own, whose ends may be infinite.
type Separable interface {
	Set
	Interval(k int) (lower, upper float64)
}

// Round is a Euclidean ball. A nil middle is the origin.
type Round interface {
	Set
	Sphere() (middle []float64, radius float64)
}

// Scalable is a set that can be projected on with a scale for each entry.
type Scalable interface {
	Set
	// ProjectScaled sets dst to the z of the set with the least sum of (z - v)^2 / scale. If the
	// set is Totalled it returns the level: how many times its scale that took from each entry.
	ProjectScaled(dst, v, scale []float64, threads *Threads) (level float64)
}

// Totalled is a set whose entries add up to a constant, so that it never moves along the vector of ones.
type Totalled interface {
	Set
	Total() float64
}

// Branching is the set of a player's plans in a tree of decisions: each entry is the chance of a sequence of its own actions.
type Branching interface {
	Set
	// Decisions cover all the entries, in order. The caller must not change them.
	Decisions() []Decision
}

// Decision shares the chance of an earlier entry, or for the parent Root a chance of 1, among the entries from Lo up to Hi.
type Decision struct{ Parent, Lo, Hi int32 }

// Root is the parent of a first decision.
const Root = -1

// Normed is a set that one of the paper's three geometries can take, perhaps after its Standard substitution.
type Normed interface {
	Set
	// Norm is 1 or 2.
	Norm() int
}

// Cornered is a set in which best replies are mostly zero, as a formula's products need.
type Cornered interface {
	Set
	// Corner sets a vector of zeros to a point of the set with the fewest nonzeros.
	Corner(dst []float64)
}

// Substitutable is a set that is the image of a more standard one.
type Substitutable interface {
	Set
	// Standard reports false if the set is standard already.
	Standard() (Substitution, bool)
}

// Substitution says that a block's vector is Origin + Unit u for a u of Set, or if Mirrored, Unit (u - v) for u and v together.
type Substitution struct {
	Set      Set
	Origin   []float64
	Unit     float64
	Mirrored bool
	// Lower returns a u for a point of the old set, with few nonzeros if asked.
	Lower func(z []float64, sparse bool) []float64
	// Words say what the vector equals.
	Words string
}

// Spelt is a built-in set, which its Kind can make again from these arguments.
type Spelt interface{ Spelling() Call }

// Kind is a built-in set as models write it.
type Kind struct {
	Name   string
	Params []saddle.Param
	// New takes a PerEntry argument as one number or as a vector. Its arguments may be infinite.
	New func(saddle.Args) (Set, error)
}

// ArgumentError is a mistake in one argument of a set.
type ArgumentError struct{ Name, Rule string }

func (e *ArgumentError) Error() string { return e.Rule }

// Kinds is the table of built-in sets.
func Kinds() []Kind {
	return []Kind{
		ballKind(),
		boxKind(),
		l1BallKind(),
		realsKind(),
		cappedKind(),
	}
}

// SpeltKind looks up a built-in set, or one that only the compiler makes.
func SpeltKind(name string) (Kind, bool) {
	if kind := coneKind(); name == kind.Name {
		return kind, true
	}
	return KindNamed(name)
}

// KindNamed looks a built-in set up.
func KindNamed(name string) (Kind, bool) {
	kinds := Kinds()
	if k := slices.IndexFunc(kinds, func(kind Kind) bool { return kind.Name == name }); k >= 0 {
		return kinds[k], true
	}
	return Kind{}, false
}

func sizeParam() saddle.Param { return saddle.Param{Name: "n", Kind: saddle.Size} }

// perEntry repeats an argument of one number.
func perEntry(values []float64, n int) []float64 {
	if len(values) == n {
		return values
	}
	return slices.Repeat(values, n)
}

// settle is Project, unless the set has a way that keeps zeros.
func settle(set Set, z []float64) {
	if s, ok := set.(interface{ Settle(z []float64) }); ok {
		s.Settle(z)
	} else {
		set.Project(z)
	}
}

// slack is how far outside its set, relatively, an entry may lie and still be moved in.
const slack = 1e-9

// ErrNotFinite is the mistake of a vector that holds an infinity or a NaN.
var ErrNotFinite = errors.New("has an entry that is not finite")

// Admit checks a vector that nobody vouches for. One that is barely outside the sets is moved in, in place.
func (p Player) Admit(z []float64) error {
	if len(z) != p.Dim() {
		return fmt.Errorf("has %d entries, not %d", len(z), p.Dim())
	}
	for span, b := range p.All() {
		var err error
		if own, ok := b.Set.(interface{ admit(z []float64) error }); ok {
			err = own.admit(span.Of(z))
		} else {
			err = admitNear(b.Set, span.Of(z), span.Lo)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// admitNear judges each entry by its own size, or by 1 if that is more and other entries are as large.
func admitNear(set Set, z []float64, first int) error {
	floor := kernel.MaxAbs(z)
	if !kernel.IsFinite(floor) {
		return ErrNotFinite
	}
	nearest, strayed := slices.Clone(z), false
	settle(set, nearest)
	_, exact := set.(Separable)
	for k, v := range z {
		distance, size := math.Abs(nearest[k]-v), max(math.Abs(v), min(floor, 1))
		if !(distance <= slack*size) {
			return fmt.Errorf("lies outside its domain: entry %d, by %.3g", first+k+1, distance)
		}
		strayed = strayed || distance > 8*outward.Unit*size
	}
	if strayed || exact {
		copy(z, nearest)
	}
	return nil
}
