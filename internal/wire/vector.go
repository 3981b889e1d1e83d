package wire

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/mgsolve/mgsolve/internal/linalg/kernel"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/wire/pb"
)

// EncodeVector copies z into a message, by its nonzeros if they are few. Nil stays nil.
func EncodeVector(z []float64) *pb.Vector {
	if z == nil {
		return nil
	}
	places, values := []int32{}, []float64{}
	for k, v := range kernel.Nonzeros(z) {
		if len(places) > 16+k/4 && len(places) > len(z)/64 {
			return &pb.Vector{Length: int64(len(z)), Values: memory.Bytes(slices.Clone(z))}
		}
		places, values = append(places, int32(k)), append(values, v)
	}
	return &pb.Vector{Length: int64(len(z)), Values: memory.Bytes(values), Places: memory.Bytes(places)}
}

// DecodeVector returns a vector that must have n entries, or nil for nil. It takes over the message's storage.
func DecodeVector(v *pb.Vector, n int) ([]float64, error) {
	if v == nil {
		return nil, nil
	}
	if v.Length != int64(n) {
		return nil, fmt.Errorf("a vector has %d entries, not %d", v.Length, n)
	}
	values, places := memory.View[float64](v.Values), memory.View[int32](v.Places)
	if v.Places == nil && len(v.Values) == 8*n {
		return values, nil
	}
	if v.Places == nil || len(v.Values) != 8*len(places) {
		return nil, errors.New("a vector's values do not match its length")
	}
	z := memory.Make[float64](n)
	for k, place := range places {
		if place < 0 || int(place) >= n {
			return nil, fmt.Errorf("a vector of %d entries has one at %d", n, place)
		}
		z[place] = values[k]
	}
	return z, nil
}

// EncodePoint copies a point into a message.
func EncodePoint(p problem.Point) *pb.Point {
	return &pb.Point{X: EncodeVector(p.X), Y: EncodeVector(p.Y), Ray: EncodeVector(p.Ray), RayOfY: p.RayOfY}
}

// DecodePoint returns a point of a problem. Any of its vectors may be nil.
func DecodePoint(m *pb.Point, p *problem.Problem) (problem.Point, error) {
	rows, cols := p.A.Dims()
	along := cols
	if m.GetRayOfY() {
		along = rows
	}
	x, errX := DecodeVector(m.GetX(), cols)
	y, errY := DecodeVector(m.GetY(), rows)
	ray, errRay := DecodeVector(m.GetRay(), along)
	return problem.Point{X: x, Y: y, Ray: ray, RayOfY: m.GetRayOfY()}, cmp.Or(errX, errY, errRay)
}

// EncodeVectors encodes vectors that are not nil.
func EncodeVectors(vectors [][]float64) []*pb.Vector {
	encoded := make([]*pb.Vector, len(vectors))
	for k, z := range vectors {
		encoded[k] = EncodeVector(z)
	}
	return encoded
}

// DecodeVectors decodes vectors that must have n entries each.
func DecodeVectors(encoded []*pb.Vector, n int) (vectors [][]float64, err error) {
	vectors = make([][]float64, len(encoded))
	for k, v := range encoded {
		if vectors[k], err = DecodeVector(v, n); err != nil {
			return nil, err
		}
	}
	return vectors, nil
}
