package spread

import (
	"slices"
	"sort"
	"sync"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// joining is room for a sparse line that is the sum of several.
type joining struct {
	matrix.Line
	buf matrix.Buffer
}

var joinings = sync.Pool{New: func() any { return new(joining) }}

func newJoining() *joining {
	j := joinings.Get().(*joining)
	j.Index, j.Value = j.Index[:0], j.Value[:0]
	return j
}

func (j *joining) Len() int           { return len(j.Index) }
func (j *joining) Less(a, b int) bool { return j.Index[a] < j.Index[b] }

func (j *joining) Swap(a, b int) {
	j.Index[a], j.Index[b], j.Value[a], j.Value[b] = j.Index[b], j.Index[a], j.Value[b], j.Value[a]
}

// add takes a line's nonzeros, moved along by an offset.
func (j *joining) add(line matrix.Line, offset int) {
	for k, v := range kernel.Nonzeros(line.Value) {
		j.Index, j.Value = append(j.Index, int32(offset+line.Position(k))), append(j.Value, v)
	}
}

// finish moves the sum to a buffer, and gives up the room. The indices lie behind the values, since a Buffer offers only floats.
func (j *joining) finish(buf *matrix.Buffer) matrix.Line {
	defer joinings.Put(j)
	if !slices.IsSorted(j.Index) {
		sort.Sort(j)
	}
	room := buf.Floats(len(j.Value) + len(j.Value)/2 + 1)
	sum := matrix.Line{Index: memory.View[int32](memory.Bytes(room[len(j.Value):]))[:0], Value: room[:0:len(j.Value)]}
	for k, at := range j.Index {
		if k > 0 && at == j.Index[k-1] {
			sum.Value[len(sum.Value)-1] += j.Value[k]
		} else {
			sum.Index, sum.Value = append(sum.Index, at), append(sum.Value, j.Value[k])
		}
	}
	return sum
}
