package paper

import (
	"fmt"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/method"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// The methods.
const (
	MirrorProx   = "mirror_prox"
	RowColumn    = "row_column"
	RowColumnVR  = "row_column_vr"
	Coordinate   = "coordinate"
	CoordinateVR = "coordinate_vr"
)

// Names returns the methods.
func Names() []string { return []string{MirrorProx, RowColumn, RowColumnVR, Coordinate, CoordinateVR} }

func sublinear(name string) bool { return name == RowColumn || name == Coordinate }
func byEntries(name string) bool { return name == Coordinate || name == CoordinateVR }

// Parts is what a geometry supplies, as in geometry.Geometry.
type Parts struct {
	Name      string
	Setup     func(saddle.Domain) saddle.Setup
	Samplings []saddle.Sampling
}

func (parts Parts) setup(d saddle.Domain) saddle.Setup {
	if parts.Setup == nil {
		return saddle.StockSetup(d)
	}
	return parts.Setup(d)
}

func (parts Parts) lacksEntropy() error {
	return fmt.Errorf("entropy and kl need the entropy setup on a simplex, and the geometry %s has another", parts.Name)
}

// samplings returns those that serve a method.
func (parts Parts) samplings(name string) []saddle.Sampling {
	return slices.DeleteFunc(slices.Clone(parts.Samplings), func(s saddle.Sampling) bool {
		return name == MirrorProx || s.WholeLines == byEntries(name)
	})
}

// Check says why the options cannot solve a lowered problem. For a method that is not the
// paper's, it only refuses a sampling. It reads no entry, and of the parts only names and WholeLines.
func Check(p *problem.Problem, options method.Options, parts Parts) error {
	if slices.Contains(Names(), options.Method) {
		if reason := obstacle(p, options.Method, parts); reason != "" {
			able := slices.DeleteFunc(Names(), func(name string) bool { return obstacle(p, name, parts) != "" })
			return fmt.Errorf("%s cannot take this model: %s; use %s", options.Method, reason, either(append([]string{"auto"}, able...)))
		}
	}
	return checkSampling(options, parts)
}

func checkSampling(options method.Options, parts Parts) error {
	if options.Sampling == "" {
		return nil
	}
	if !byEntries(options.Method) {
		return fmt.Errorf("a sampling is for the methods %s and %s, not for %s", Coordinate, CoordinateVR, options.Method)
	}
	var names []string
	for _, s := range parts.samplings(options.Method) {
		names = append(names, s.Name)
	}
	if !slices.Contains(names, options.Sampling) {
		return fmt.Errorf("the geometry %s has no sampling %q; use %s", parts.Name, options.Sampling, either(names))
	}
	return nil
}

// obstacle returns what keeps a method from a problem, if anything does.
func obstacle(p *problem.Problem, name string, parts Parts) string {
	switch implicit := matrix.IsImplicit(p.A); {
	case implicit && name != RowColumn:
		return "it would read the whole of a matrix that is given by a formula"
	case implicit && !isGame(p):
		return "on a matrix that is given by a formula it needs two simplices without regularisers, since other bounds would read the whole matrix"
	case implicit:
		return ""
	case name != MirrorProx && spread.Holds(p.A):
		return "it cannot be spread over ranks, since each of its steps draws from the whole matrix"
	case spread.Holds(p.A) && (p.Goal != nil || needsProducts(p)):
		return "it cannot be spread over ranks, since on this kind of problem it works on a copy of the whole matrix"
	case name != MirrorProx && len(parts.samplings(name)) == 0:
		return fmt.Sprintf("the geometry %s supplies no estimators for it", parts.Name)
	case sublinear(name) && certify.IsProgram(p):
		return "its step sizes need bounded domains, which a linear program lacks"
	case sublinear(name) && needsProducts(p) && slices.ContainsFunc(slices.Concat(p.X.Blocks, p.Y.Blocks), isEndless):
		return "its step sizes need bounded domains, and " + firstEndless(p) + " has no bound"
	}
	return ""
}

// firstEndless names a block that neither its set nor its term confines.
func firstEndless(p *problem.Problem) string {
	blocks := slices.Concat(p.X.Blocks, p.Y.Blocks)
	switch b := blocks[slices.IndexFunc(blocks, isEndless)]; {
	case b.Name == "":
		return "one block"
	case b.Auxiliary:
		return "the block for " + b.Name
	default:
		return b.Name
	}
}

// isEndless reports whether a block's set has no end, and no square keeps its solution near.
func isEndless(b problem.Block) bool {
	return (b.Term == nil || !b.Term.Pull().Smooth) && !problem.IsBounded(b.Set)
}

// isGame reports whether both players have a simplex and no penalty.
func isGame(p *problem.Problem) bool {
	return p.Goal == nil && p.X.IsPlain() && p.Y.IsPlain()
}

func either(names []string) string {
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " or " + names[last]
	}
	return strings.Join(names, "")
}
