package certify

import (
	"fmt"
	"math"
	"strings"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Hardship says what makes a problem hard, given the point at which a method stalled.
func (j *Judge) Hardship(point problem.Point) string {
	const wide = 1e8
	var reasons []string
	if own, ok := j.goal.(interface {
		hardship(*Judge, problem.Point) string
	}); ok {
		reasons = append(reasons, own.hardship(j, point))
	}
	if least, most := j.extremes(); most > wide*least {
		reasons = append(reasons, fmt.Sprintf("The model's numbers range from %.0e to %.0e, and float64 keeps 16 digits. "+
			"Choose units that bring them nearer, and leave out limits that stand for none.", least, most))
	}
	if text := strings.TrimSpace(strings.Join(reasons, " ")); text != "" {
		return text
	}
	return "The gap is as small as this method's steps can make it in float64."
}

// extremes returns the least and the largest magnitude among a problem's finite numbers that are not 0.
func (j *Judge) extremes() (least, most float64) {
	least = math.Inf(1)
	see := func(values ...float64) {
		for _, v := range kernel.Nonzeros(values) {
			if !math.IsInf(v, 0) {
				least, most = min(least, math.Abs(v)), max(most, math.Abs(v))
			}
		}
	}
	var buf matrix.Buffer
	for t := range problem.GridOf(j.problem.A).Tiles() {
		stored := matrix.Unview(t.Matrix)
		stored.Transposed = false
		for i, rows := 0, first(stored.Dims()); i < rows && !matrix.IsImplicit(t.Matrix); i++ {
			see(stored.Row(i, &buf).Value...)
		}
	}
	for _, player := range j.problem.Players() {
		see(player.Linear...)
		for _, b := range player.Blocks {
			if set, ok := b.Set.(problem.Separable); ok {
				for k := range set.Dim() {
					see(set.Interval(k))
				}
			}
			if set, ok := b.Set.(problem.Round); ok {
				middle, radius := set.Sphere()
				see(kernel.MaxAbs(middle), radius)
			}
		}
	}
	return least, most
}

func first(rows, _ int) int { return rows }
