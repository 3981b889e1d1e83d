package engine

import (
	"fmt"
	"strings"

	"github.com/mgsolve/mgsolve/internal/spread"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Unspread says why a model's matrix lies on one rank, unless it is spread or too small to matter.
func (m *Model) Unspread() string {
	a := m.Lowering.Stated.A
	if spread.Holds(a) || matrix.IsImplicit(a) || a.Stored() <= spread.LeastEntries {
		return ""
	}
	rows, cols := a.Dims()
	var paths []string
	for _, load := range m.Loads {
		paths = append(paths, load.Path)
	}
	origin := "that the model computes"
	if paths != nil {
		origin = "that the model makes of " + strings.Join(paths, ", ")
	}
	return fmt.Sprintf("the %d x %d matrix %s cannot be spread; the rows of a .npy file, of files such as part-*.npz, and of a large formula can", rows, cols, origin)
}
