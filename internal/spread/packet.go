package spread

import (
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// Packet is a message among ranks. Its items are taken in the order in which they were put, and share its storage.
type Packet []float64

// Put appends numbers.
func (p *Packet) Put(numbers ...float64) { *p = append(*p, numbers...) }

// Number takes one.
func (p *Packet) Number() float64 {
	v := (*p)[0]
	*p = (*p)[1:]
	return v
}

// Int takes a whole number.
func (p *Packet) Int() int { return int(p.Number()) }

// PutList appends a list, which may be nil.
func PutList[T memory.Number](p *Packet, list []T) {
	if list == nil {
		p.Put(-1)
		return
	}
	bytes := memory.Bytes(list)
	p.Put(float64(len(bytes)))
	*p = append(*p, make([]float64, (len(bytes)+7)/8)...)
	copy(memory.Bytes((*p)[len(*p)-(len(bytes)+7)/8:]), bytes)
}

// TakeList takes one.
func TakeList[T memory.Number](p *Packet) []T {
	size := p.Int()
	if size <= 0 {
		return [][]T{nil, {}}[size+1]
	}
	words := (*p)[:(size+7)/8]
	*p = (*p)[len(words):]
	return memory.View[T](memory.Bytes(words)[:size])
}

// PacketOf returns the packet of one list.
func PacketOf[T memory.Number](list []T) (p Packet) {
	PutList(&p, list)
	return p
}

// ListIn is the inverse of PacketOf.
func ListIn[T memory.Number](p Packet) []T { return TakeList[T](&p) }

// putRows appends some rows of a matrix, in its own form.
func (p *Packet) putRows(a matrix.Matrix, rows []int32) {
	var buf matrix.Buffer
	_, cols := a.Dims()
	if !matrix.IsSparse(a) {
		p.Put(float64(len(rows)), float64(cols), 0)
		for _, i := range rows {
			p.Put(a.Row(int(i), &buf).Value...)
		}
		return
	}
	s := pickSparse(a, rows, nil, nil)
	p.Put(float64(len(rows)), float64(cols), 1)
	PutList(p, s.Start)
	PutList(p, s.Index)
	PutList(p, s.Value)
}

func (p *Packet) takeRows() matrix.Matrix {
	rows, cols, sparse := p.Int(), p.Int(), p.Int() == 1
	if sparse {
		return &matrix.Sparse{Rows: rows, Cols: cols, Start: TakeList[int](p), Index: TakeList[int32](p), Value: TakeList[float64](p)}
	}
	dense := &matrix.Dense{Rows: rows, Cols: cols, Data: (*p)[:rows*cols]}
	*p = (*p)[rows*cols:]
	return dense
}

func bit(truth bool) float64 {
	if truth {
		return 1
	}
	return 0
}
