package engine

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/model/lower"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/plugin"
	"github.com/mgsolve/mgsolve/internal/problem"
)

// fits refuses the parts of a file that Start would pass over, so that none goes unchecked.
func (m *Model) fits(saved *answer.Saved, point problem.Point) error {
	shapes := m.Shapes()
	for _, name := range slices.Sorted(maps.Keys(saved.Variables)) {
		if !slices.ContainsFunc(shapes, func(v lower.Shape) bool { return v.Name == name }) {
			return fmt.Errorf("the model has no variable `%s`", name)
		}
	}
	room, given := cmp.Or(m.auxiliary(point), &answer.Auxiliary{}), saved.Auxiliary
	if given != nil && (len(given.Min) != len(room.Min) || len(given.Max) != len(room.Max)) {
		return fmt.Errorf(`"auxiliary" has %d entries for min and %d for max, but the model's constraints and terms need %d and %d`,
			len(given.Min), len(given.Max), len(room.Min), len(room.Max))
	}
	return nil
}

// stray rewords the host's refusal of a point, if that is for leaving a domain.
func (m *Model) stray(point problem.Point, refusal error) error {
	if _, failed := errors.AsType[*host.PluginError](refusal); failed {
		return refusal
	}
	named, _ := plugin.Protect(func() (error, error) { return m.Stray(point), nil })
	return cmp.Or(named, refusal)
}

// shortfall says why a point proves less than its file claims, where there is more to say than that it does.
func (m *Model) shortfall(saved *answer.Saved, point problem.Point, score certify.Score) (reasons error) {
	if m.auxiliary(point) == nil {
		return nil
	}
	if saved.Auxiliary == nil {
		reasons = errors.New(`the file has no "auxiliary", which holds the multipliers`)
	}
	if saved.Certificate != nil || answer.Finite(score.Gap()) {
		return reasons
	}
	for _, b := range m.breaches(point) {
		format := "%s fails by %.2g of its own terms"
		if !m.isAuxiliary(b) {
			format = "the reduced cost of %s is wrong by %.2g of its own terms"
		}
		reasons = errors.Join(reasons, fmt.Errorf(format, m.Describe(b.Seat, b.Entry), b.Share))
	}
	return reasons
}

func (m *Model) breaches(point problem.Point) []certify.Breach {
	found, _ := plugin.Protect(func() ([]certify.Breach, error) { return certify.NewJudge(m.Lowering.Stated).Breaches(point), nil })
	return found
}

func (m *Model) isAuxiliary(b certify.Breach) bool {
	return b.Entry >= m.Lowering.Stated.Players()[b.Seat].Chosen()
}

// unmet warns of the worst constraint that each player still breaks. It spares a large problem the pass, since time may be up.
func (m *Model) unmet(a *answer.Answer, point problem.Point) (warnings []string) {
	const mostEntries = 20_000_000
	if a.Prices == nil || answer.Finite(a.Gap()) || a.Status == host.Stalled || a.Failure != nil || m.Lowering.Stated.A.Stored() > mostEntries {
		return nil
	}
	for _, b := range m.breaches(point) {
		if m.isAuxiliary(b) {
			warnings = append(warnings, fmt.Sprintf("The variables still break %s, by %.2g of its own terms.", m.Describe(b.Seat, b.Entry), b.Share))
		}
	}
	return warnings
}

// sameAccount holds what a file says about its vectors against the vectors: the names, the duals and the conflict.
func (m *Model) sameAccount(saved *answer.Saved, point problem.Point, proof certify.Proof) error {
	a := &answer.Answer{Score: certify.Score{Proof: proof}}
	m.show(a, point)
	var wrongConflict error
	switch {
	case saved.Conflict == nil:
	case a.Conflict == nil:
		wrongConflict = errors.New("the file names a conflict, but its vectors prove none")
	case !saved.Conflict.Equal(answer.ConflictOf(a.Conflict)):
		wrongConflict = errors.New("the file's conflict is not the one that its certificate proves")
	}
	return errors.Join(sameNames(saved, a.Named()), sameDuals(saved, a.Prices), wrongConflict)
}

// sameNames catches right numbers under wrong names.
func sameNames(saved *answer.Saved, named []compiler.Variable) error {
	same := func(a, b string) bool { return string([]rune(a)) == string([]rune(b)) } // as JSON mends broken UTF-8
	differ := func(given, own []string) bool {
		return given != nil && own != nil && !slices.EqualFunc(given, own, same)
	}
	for _, v := range named {
		if differ(saved.Names[v.Name], v.Names) || differ(saved.ColumnNames[v.Name], v.ColNames) {
			return fmt.Errorf("the file's names for %s are not the model's", v.Name)
		}
	}
	return nil
}

func sameDuals(saved *answer.Saved, prices []compiler.Constraint) error {
	for _, name := range slices.Sorted(maps.Keys(saved.Duals)) {
		at := slices.IndexFunc(prices, func(c compiler.Constraint) bool { return c.Name == name })
		if at < 0 || name == "" {
			return fmt.Errorf("the file has a dual for `%s`, but no constraint of that name has a price", name)
		}
		given, own := saved.Duals[name], prices[at]
		if !slices.Equal(given.Dims, own.Dims()) {
			return fmt.Errorf("the dual of `%s` is %s, but the constraint is %s", name, describeDims(given.Dims), describeDims(own.Dims()))
		}
		for k, slope := range own.Values {
			if !(math.Abs(given.Values[k]-slope) <= 1e-12*math.Abs(slope)) {
				return fmt.Errorf("the file has %v in the dual of `%s`, where its multipliers give %v", given.Values[k], name, slope)
			}
		}
	}
	return nil
}
