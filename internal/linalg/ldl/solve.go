package ldl

import (
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

type solver struct {
	x, dense []float64
}

func (s *solver) prepare(f *Factor) {
	s.x, s.dense = memory.Make[float64](len(f.order)), memory.Make[float64](f.tallest)
}

// Solve replaces v by the solution of L D L' x = v, in the pattern's numbering.
func (f *Factor) Solve(v []float64) {
	x := f.solver.x
	for j, i := range f.order {
		x[j] = v[i]
	}
	f.forward(f.panels, x, f.solver.dense)
	f.backward(f.panels, x, f.solver.dense)
	for j, i := range f.order {
		v[i] = x[j]
	}
}

// forward takes the panels' columns through inv(L D).
func (f *Factor) forward(panels []panel, x, room []float64) {
	for k := range panels {
		p := &panels[k]
		rows, data := f.rowsOf(p), f.lower[p.values:]
		width, stride := int(p.width), int(p.stride)
		dense := room[:len(rows)]
		copy(dense, x[p.first:][:width])
		clear(dense[width:])
		for lo := 0; lo < width; lo += BlockRows {
			hi := min(lo+BlockRows, width)
			for j := lo; j < hi; j++ {
				for i := j + 1; i < hi; i++ {
					dense[i] -= data[j*stride+i] * dense[j]
				}
				x[rows[j]] = dense[j] * f.inverses[rows[j]]
			}
			SubColumns(dense[hi:], data[lo*stride+hi:], stride, dense[lo:hi], 1)
		}
		for at := width; at < len(rows); at++ {
			x[rows[at]] += dense[at]
		}
	}
}

// backward takes the panels' columns through inv(L').
func (f *Factor) backward(panels []panel, x, room []float64) {
	for k := len(panels) - 1; k >= 0; k-- {
		p := &panels[k]
		rows, data := f.rowsOf(p), f.lower[p.values:]
		width, stride := int(p.width), int(p.stride)
		dense := room[:len(rows)]
		for at, i := range rows {
			dense[at] = x[i]
		}
		for lo := (width - 1) &^ (BlockRows - 1); lo >= 0; lo -= BlockRows {
			hi := min(lo+BlockRows, width)
			SubDots(dense[lo:hi], data[lo*stride+hi:], stride, dense[hi:])
			for j := hi - 1; j >= lo; j-- {
				for i := lo; i < j; i++ {
					dense[i] -= data[i*stride+j] * dense[j]
				}
				x[rows[j]] = dense[j]
			}
		}
	}
}
