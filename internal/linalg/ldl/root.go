package ldl

import "math"

// EachOfRoot calls visit for the entries of the R for which R'R is L D L', where no pivot is negative. It takes
// the rows in order, without the dropped ones. The columns are in the pattern's numbering.
func (f *Factor) EachOfRoot(visit func(row int, col int32, entry float64)) {
	row := 0
	for k := range f.panels {
		p := &f.panels[k]
		below := f.rowsOf(p)
		for j := range int(p.width) {
			pivot := f.pivots[int(p.first)+j]
			if pivot == 0 {
				continue
			}
			scale, column := math.Sqrt(pivot), f.lower[p.values+j*int(p.stride):]
			visit(row, f.order[below[j]], scale)
			for i := j + 1; i < len(below); i++ {
				if column[i] != 0 {
					visit(row, f.order[below[i]], scale*column[i])
				}
			}
			row++
		}
	}
}
