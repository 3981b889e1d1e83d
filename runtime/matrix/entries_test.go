package matrix

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"
)

// cellChances reads the exact distribution off an alias table.
func cellChances(cells []uint64) []float64 {
	chances := make([]float64, len(cells))
	for k, cell := range cells {
		own := float64(cell>>32) / (1 << 32)
		chances[k] += own / float64(len(cells))
		chances[uint32(cell)] += (1 - own) / float64(len(cells))
	}
	return chances
}

func TestAliasHoldsTheWeights(t *testing.T) {
	var alias Alias
	rapid.Check(t, func(t *rapid.T) {
		weights := rapid.SliceOfN(rapid.OneOf(rapid.Just(0.0), rapid.Just(1.0), rapid.Float64Range(1e-30, 1e6)), 1, 60).Draw(t, "weights")
		total := alias.Reset(weights)
		for k, chance := range cellChances(alias.cells) {
			if want := weights[k] / total; total > 0 && (math.Abs(chance-want) > 1e-9 || want == 0 && chance != 0) {
				t.Fatalf("index %d has the chance %g, want %g", k, chance, want)
			}
		}
	})
}

func TestEntryTableDrawsByPowers(t *testing.T) {
	const draws = 6400
	dense := &Dense{Rows: 4, Cols: 3, Data: []float64{3, 0, -1, 0, 0, 0, 0.5, 2, -2, 0, 0, 7}}
	forms := map[string]Matrix{"dense": dense, "sparse": ToSparse(dense), "mirror": &Mirror{dense}, "sparse mirror": &Mirror{ToSparse(dense)}}
	rng := rand.New(rand.NewPCG(1, 2))
	for name, form := range forms {
		for _, a := range []Matrix{form, Scale(Transpose(form), -2)} {
			norms, _ := Norms(a)
			for power, masses := range norms.Mass {
				table := NewEntryTable(a, power, norms)
				for i, mass := range masses {
					for j, share := range drawnShares(t, a, table, i, draws, rng) {
						want := 0.0
						if entry := math.Abs(a.At(i, j)); entry != 0 {
							want = math.Pow(entry, float64(power)) / mass
						}
						if math.Abs(share-want) > 5*math.Sqrt(want/draws) {
							t.Errorf("%s, power %d: entry %d, %d has the share %g, want %g", name, power, i, j, share, want)
						}
					}
				}
			}
		}
	}
}

// drawnShares draws from a row both ways, and returns how often each nonzero came.
func drawnShares(t *testing.T, a Matrix, table *EntryTable, i, draws int, rng *rand.Rand) []float64 {
	_, n := a.Dims()
	shares, cols, values := make([]float64, n), make([]int32, 1), make([]float64, 1)
	for range draws {
		random := rng.Uint64()
		j, value := table.Draw(i, random)
		table.DrawEach([]int32{int32(i)}, []uint64{random}, cols, values)
		if value != a.At(i, int(j)) || cols[0] != j || values[0] != value {
			t.Fatalf("row %d gave %g at %d, and in a batch %g at %d", i, value, j, values[0], cols[0])
		}
		if value != 0 {
			shares[j] += 1 / float64(draws)
		}
	}
	return shares
}

// decaying has a few large entries in each line, at random places, and an empty first row and column.
func decaying(rows, cols int, rng *rand.Rand) *Dense {
	a := NewDense(rows, cols)
	for k := range a.Data {
		if k > cols && k%cols > 0 {
			a.Data[k] = math.Copysign(math.Pow(1+100*rng.Float64(), -2), rng.NormFloat64())
		}
	}
	return a
}

func listed(table *tieredTable) (spots int) {
	for _, row := range table.rows {
		spots += int(row.count[hot] + row.count[warm])
	}
	return spots
}

func TestTiersKeepTheChancesExact(t *testing.T) {
	const draws = 1 << 16
	rng := rand.New(rand.NewPCG(1, 2))
	dense := decaying(1100, 300, rng)
	for _, a := range []Matrix{dense, Scale(Transpose(dense), -3)} {
		norms, _ := Norms(a)
		for power := 1; power <= 2; power++ {
			table := NewEntryTable(a, power, norms)
			if table.tiered == nil || 16*listed(table.tiered) > 6*len(dense.Data) {
				t.Fatalf("power %d: the table is not compact", power)
			}
			if _, cols := a.Dims(); table.Rejected() != sampledRows*cols {
				t.Errorf("power %d: the sampled rows are not counted", power)
			}
			if _, value := table.Draw(0, rng.Uint64()); value != 0 || table.Rejected() != 0 {
				t.Errorf("power %d: an empty row gave %g, or was tried again", power, value)
			}
			for _, i := range []int{1, len(norms.Peak) - 1} {
				var got, want [3]float64 // by tier, so that the light entries are tested together too
				for j, share := range drawnShares(t, a, table, i, draws, rng) {
					chance, tier := math.Pow(math.Abs(a.At(i, j)), float64(power))/norms.Mass[power][i], warm
					if chance > hotShare {
						tier = hot
					} else if math.Abs(a.At(i, j)/table.scale) <= table.tiered.rows[i].ceiling {
						tier = light
					}
					if got[tier], want[tier] = got[tier]+share, want[tier]+chance; math.Abs(share-chance) > 5*math.Sqrt(chance/draws)+3.0/draws {
						t.Errorf("power %d: entry %d, %d has the share %g, want %g", power, i, j, share, chance)
					}
				}
				for tier := range want {
					if math.Abs(got[tier]-want[tier]) > 5*math.Sqrt(want[tier]/draws) {
						t.Errorf("power %d, row %d: the tiers have the shares %v, want %v", power, i, got, want)
					}
				}
				if rejected := table.Rejected(); rejected == 0 || rejected > 2*draws/4 {
					t.Errorf("power %d, row %d: %d draws rejected %d entries", power, i, 2*draws, rejected)
				}
			}
		}
	}
}

func TestABatchDrawsWhatSingleDrawsDo(t *testing.T) {
	const count = 1000
	rng := rand.New(rand.NewPCG(3, 4))
	for _, a := range []Matrix{decaying(600, 500, rng), decaying(9, 7, rng), ToSparse(decaying(9, 7, rng))} {
		norms, _ := Norms(a)
		table := NewEntryTable(a, 1, norms)
		rows, random, cols, values := make([]int32, count), make([]uint64, count), make([]int32, count), make([]float64, count)
		for k := range rows {
			rows[k], random[k] = rng.Int32N(int32(len(norms.Peak))), rng.Uint64()
		}
		table.Rejected() // the building's
		table.DrawEach(rows, random, cols, values)
		inBatch := table.Rejected()
		for k, i := range rows {
			if j, value := table.Draw(int(i), random[k]); j != cols[k] || value != values[k] {
				t.Fatalf("row %d gave %g at %d, and in a batch %g at %d", i, value, j, values[k], cols[k])
			}
		}
		if singly := table.Rejected(); singly != inBatch {
			t.Errorf("single draws rejected %d entries, and the batch %d", singly, inBatch)
		}
	}
}

func TestTiersGiveWayWhenMostEntriesAreHeavy(t *testing.T) {
	a := decaying(1024, 256, rand.New(rand.NewPCG(5, 6)))
	for k := range a.Data {
		if i := k / a.Cols; i%64 != 0 { // all but the rows that the builder samples
			a.Data[k] = 1
		}
	}
	norms, _ := Norms(a)
	if table := NewEntryTable(a, 1, norms); table.tiered != nil || len(table.cells) != len(a.Data) || table.Rejected() < len(a.Data) {
		t.Error("the table has tiers, or the pass that gave them up is not counted")
	}
}

// BenchmarkEntryTable builds and draws from a numerically sparse matrix. Drawing by count takes a cell for every entry, and by magnitude tiers.
func BenchmarkEntryTable(b *testing.B) {
	const n = 4000
	rng := rand.New(rand.NewPCG(1, 2))
	a := NewDense(n, n)
	for k := range a.Data {
		far := 1 + n*rng.Float64()/2
		a.Data[k] = 1 / (far * math.Sqrt(far))
	}
	norms, _ := Norms(a)
	for power, name := range []string{"cells", "tiers"} {
		var table *EntryTable
		b.Run(name+"/build", func(b *testing.B) {
			for b.Loop() {
				table = NewEntryTable(a, power, norms)
			}
			used := 8 * len(table.cells)
			if table.tiered != nil {
				used = 16 * listed(table.tiered)
			}
			b.ReportMetric(float64(used)/1e6, "MB")
		})
		b.Run(name+"/draw", func(b *testing.B) {
			if table == nil {
				table = NewEntryTable(a, power, norms)
			}
			rows, random, cols, values := make([]int32, mostAtOnce), make([]uint64, mostAtOnce), make([]int32, mostAtOnce), make([]float64, mostAtOnce)
			for b.Loop() {
				for k := range rows {
					rows[k], random[k] = rng.Int32N(n), rng.Uint64()
				}
				table.DrawEach(rows, random, cols, values)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*mostAtOnce), "ns/draw")
		})
	}
}
