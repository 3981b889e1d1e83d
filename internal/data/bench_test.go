package data

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strconv"
	"testing"
)

const benchBytes = 100e6

// BenchmarkLoad loads 100 MB of each format, for profiling. The comparison with other readers is in bench/load.
func BenchmarkLoad(b *testing.B) {
	for _, c := range []struct {
		name  string
		write func(*rand.Rand) string
	}{{"table.csv", benchTable}, {"matrix.mtx", benchMarket}, {"samples.svm", benchLIBSVM},
		{"plan.mps", benchMPS}, {"plan.lp", benchLP}, {"dense.npy", benchNPY}, {"csr.npz", benchNPZ}} {
		b.Run(c.name, func(b *testing.B) {
			path := writeFile(b, c.name, c.write(rand.New(rand.NewPCG(1, 2))))
			b.SetBytes(must(os.Stat(path)).Size())
			for b.Loop() {
				loader := NewLoader(nil, nil)
				must(loader.Load(b.Context(), path, Options{}))
				check(loader.Close())
			}
		})
	}
}

func benchTable(random *rand.Rand) string {
	var text []byte
	for len(text) < benchBytes {
		for range 1000 {
			text = append(strconv.AppendFloat(text, random.NormFloat64(), 'g', -1, 64), ',')
		}
		text[len(text)-1] = '\n'
	}
	return string(text)
}

// benchMarket lists entries by column, as most collections do.
func benchMarket(random *rand.Rand) string {
	const size, perColumn = 205_000, 15
	text := fmt.Appendf(nil, "%s%d %d %d\n", coordinate, size, size, size*perColumn)
	for k := range size * perColumn {
		text = fmt.Appendln(text, 1+random.IntN(size), 1+k/perColumn, random.NormFloat64())
	}
	return string(text)
}

func benchLIBSVM(random *rand.Rand) string {
	var text []byte
	for len(text) < benchBytes {
		text = strconv.AppendInt(text, 2*random.Int64N(2)-1, 10)
		for j := 1 + random.IntN(2000); j < 50_000; j += 1 + random.IntN(2000) {
			text = fmt.Appendf(text, " %d:%v", j, random.NormFloat64())
		}
		text = append(text, '\n')
	}
	return string(text)
}

const benchRows = 50_000

func benchMPS(random *rand.Rand) string {
	text := []byte("NAME\nROWS\n")
	for i := range benchRows {
		text = fmt.Appendf(text, " L  R%d\n", i)
	}
	text = append(text, "COLUMNS\n"...)
	for line := 0; len(text) < benchBytes; line++ {
		i := line%10*benchRows/10 + random.IntN(benchRows/10-1)
		text = fmt.Appendf(text, "    C%-7d  R%-7d  %12.6f   R%-7d  %12.6f\n", line/10, i, random.NormFloat64(), i+1, random.NormFloat64())
	}
	return string(text) + "ENDATA\n"
}

func benchLP(random *rand.Rand) string {
	text := []byte("min\n obj: x0\nst\n")
	for i := 0; len(text) < benchBytes; i++ {
		text = fmt.Appendf(text, " r%d:", i)
		for range 20 {
			text = fmt.Appendf(text, " %+.6f x%d", random.NormFloat64(), random.IntN(benchRows))
		}
		text = append(text, " <= 1\n"...)
	}
	return string(text) + "end\n"
}

func benchNPY(random *rand.Rand) string {
	values := make([]float64, benchBytes/8)
	for k := range values {
		values[k] = random.NormFloat64()
	}
	return npy("<f8", "False", "12500, 1000", values)
}

func benchNPZ(random *rand.Rand) string {
	const rows, perRow, stretch = 400_000, 20, 5000
	start, index, values := make([]int32, rows+1), make([]int32, rows*perRow), make([]float64, rows*perRow)
	for k := range values {
		index[k], values[k], start[k/perRow+1] = int32(k%perRow*stretch+random.IntN(stretch)), random.NormFloat64(), int32(k+1)
	}
	return compressedNPZ("csr", rows, perRow*stretch, start, index, values...)
}
