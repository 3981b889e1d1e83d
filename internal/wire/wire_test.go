package wire

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"google.golang.org/protobuf/proto"
	"pgregory.net/rapid"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/internal/wire/pb"
	"github.com/mgsolve/mgsolve/runtime/matrix"
	"github.com/mgsolve/mgsolve/runtime/saddle"
)

// crossed returns a message as the other process would see it.
func crossed[M proto.Message](m M) M {
	copied := m.ProtoReflect().New().Interface()
	b, err := proto.Marshal(m)
	if err = errors.Join(err, proto.Unmarshal(b, copied)); err != nil {
		panic(err)
	}
	return copied.(M)
}

func TestVectorsCrossUnchanged(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		z := make([]float64, rapid.IntRange(1, 2000).Draw(t, "n"))
		for range rapid.IntRange(0, 200).Draw(t, "nonzeros") {
			z[rapid.IntRange(0, len(z)-1).Draw(t, "place")] = rapid.Float64().Draw(t, "value")
		}
		if got, err := DecodeVector(crossed(EncodeVector(z)), len(z)); err != nil || !slices.Equal(got, z) {
			t.Fatalf("got %v, %v", got, err)
		}
	})
}

func TestVectorsTakeTheirShorterForm(t *testing.T) {
	z := make([]float64, 1<<16)
	z[0], z[999] = 1, math.NaN()
	if size := proto.Size(EncodeVector(z)); size > 50 {
		t.Errorf("two nonzeros take %d bytes", size)
	}
	if size := proto.Size(EncodeVector(slices.Repeat([]float64{1}, 1000))); size > 8020 {
		t.Errorf("a thousand take %d bytes", size)
	}
}

func TestProblemsCrossUnchanged(t *testing.T) {
	sparse := &matrix.Sparse{Rows: 2, Cols: 3, Start: []int{0, 1, 2}, Index: []int32{2, 0}, Value: []float64{5, -1}}
	large := matrix.NewDense(2, inlineBytes)
	ball := problem.Ball{N: 2, Radius: 3, Middle: []float64{1, 2}}
	for _, a := range []matrix.Matrix{
		large, sparse, &matrix.Dense32{Rows: 1, Cols: 2, Data: []float32{1, 2}},
		&matrix.Sparse{Rows: 1, Cols: 1, Start: []int{0, 0}, Index: []int32{}},
		matrix.Scale(matrix.Transpose(&matrix.Mirror{Base: sparse}), -2),
	} {
		want := &problem.Problem{A: a, Constant: 4, Goal: certify.Program{Maximize: true},
			X: problem.In(ball).Priced([]float64{3, 4}).Paying(problem.Quadratic{Weight: 2, Anchor: []float64{5, 6}}),
			Y: problem.Player{Blocks: []problem.Block{{Set: problem.Simplex{N: 9}, Call: &problem.Call{Name: "nine", Args: saddle.Args{"n": {9}, "none": nil}}}}}}
		var lent []byte
		e := Encoder{Lend: func(b []byte) (*pb.Array, error) { lent = b; return &pb.Array{File: "f"}, nil }}
		d := Decoder{
			Borrow: func(*pb.Array) ([]byte, error) { return lent, nil },
			Build: func(call problem.Call) (saddle.Domain, error) {
				return saddle.Simplex{N: call.Args.Size("n")}, nil
			},
		}
		if got := d.Problem(crossed(e.Problem(want))); e.Err != nil || d.Err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%T: got %+v, %v, %v", a, got, e.Err, d.Err)
		}
		if (lent != nil) != (a == large) {
			t.Errorf("%T: %d bytes were lent", a, len(lent))
		}
	}
}

func TestRefusalsKeepTheirKind(t *testing.T) {
	limit := &memory.LimitError{What: "a table", Need: 3, Used: 1, Limit: 2}
	if got := Refusal(Refuse(fmt.Errorf("wrapped: %w", limit))); !reflect.DeepEqual(got, limit) {
		t.Errorf("got %v", got)
	}
	if got := Refusal(errors.New("the connection broke")); got != nil {
		t.Errorf("got %v", got)
	}
}

func FuzzDecodePoint(f *testing.F) {
	for _, x := range [][]float64{make([]float64, 40), slices.Repeat([]float64{1}, 40)} {
		seed, _ := proto.Marshal(EncodePoint(problem.Point{X: x, Y: []float64{0, 1}, Ray: []float64{1, 0}, RayOfY: true}))
		f.Add(seed)
	}
	p := &problem.Problem{A: matrix.NewDense(2, 40)}
	f.Fuzz(func(t *testing.T, b []byte) {
		var m pb.Point
		if proto.Unmarshal(b, &m) != nil {
			return
		}
		point, err := DecodePoint(&m, p)
		if err == nil && (m.X != nil && len(point.X) != 40 || m.Y != nil && len(point.Y) != 2) {
			t.Errorf("accepted %v", point)
		}
	})
}

func TestAnEarlierPluginGetsOnlyWhatItKnows(t *testing.T) {
	lowered := func(x problem.Player) *problem.Lowering {
		p := &problem.Problem{A: &matrix.Dense{Rows: 1, Cols: 2, Data: []float64{1, 2}}, X: x, Y: problem.In(problem.Simplex{N: 1})}
		return &problem.Lowering{Stated: p, Step: problem.Same(p), Geometry: "old"}
	}
	box := lowered(problem.In(problem.BoxOf(2, 0, 1)))
	if _, err := Fit(box, Abilities()); err != nil {
		t.Error(err)
	}
	if _, err := Fit(box, nil); err == nil || !strings.Contains(err.Error(), "rebuild") {
		t.Errorf("a box went to a plugin that cannot read it: %v", err)
	}
	fitted, err := Fit(lowered(problem.In(problem.Reals{N: 2}).Paying(problem.Quadratic{Weight: 1})), nil)
	if _, round := fitted.X.Blocks[0].Set.(problem.Round); err != nil || !round {
		t.Errorf("reals became %v (%v)", fitted.X, err)
	}
}
