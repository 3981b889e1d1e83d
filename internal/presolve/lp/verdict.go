package lp

import "math"

const (
	// A certificate's rows or reduced costs may be wrong by slip times their own terms, and must prove more than clearly times its terms.
	slip    = 4 * rounding
	clearly = 0x1p-40
)

// verdictHolds checks the certificate on the original, where the rounding errors of all the reductions come to light.
func (r *Reduction) verdictHolds() bool {
	switch r.Verdict {
	case Infeasible:
		return r.original.refutedBy(r.certificate)
	case Unbounded:
		return r.original.fallsAlong(r.certificate)
	}
	return true
}

func (p Program) refutedBy(slopes []float64) bool {
	var proved, terms float64
	reduced, sizes := make([]number, p.A.Cols), make([]float64, p.A.Cols)
	for i, y := range slopes {
		if y == 0 {
			continue
		}
		term := y * box{p.RowLower[i], p.RowUpper[i]}.heldBy(y)
		proved, terms = proved+term, terms+math.Abs(term)
		row := p.A.RowView(i)
		for k, j := range row.Index {
			reduced[j] = reduced[j].plus(-y, number{value: row.Value[k]})
			sizes[j] += math.Abs(y * row.Value[k])
		}
	}
	for j, d := range reduced {
		if math.Abs(d.value) > slip*sizes[j] {
			bound := box{p.Lower[j], p.Upper[j]}.heldBy(d.value)
			proved, terms = proved+d.value*bound, terms+sizes[j]*math.Abs(bound)
		}
	}
	return proved > clearly*terms
}

// heldBy returns the end that a multiplier of this sign presses on.
func (b box) heldBy(multiplier float64) float64 {
	if multiplier > 0 {
		return b.lower
	}
	return b.upper
}

func (p Program) fallsAlong(ray []float64) bool {
	at := point{values: ray}
	for i := range p.A.Rows {
		fall, size := at.remainder(0, p.A.RowView(i))
		if math.Abs(fall) > slip*size && !math.IsInf(box{p.RowLower[i], p.RowUpper[i]}.heldBy(fall), 0) {
			return false
		}
	}
	var fall, terms float64
	for j, v := range ray {
		fall, terms = fall-p.Cost[j]*v, terms+math.Abs(p.Cost[j]*v)
	}
	return fall > clearly*terms
}
