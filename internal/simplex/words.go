package simplex

import (
	"math/big"
	"math/bits"
)

// wordLine is a row or a column of long numbers, taken apart for products in machine words.
// Part 2k has word k of the positive entries, and part 2k+1 that of the negative ones.
type wordLine []sparse[uint64]

// inWords returns the core's rows, or its columns.
func (k *core) inWords(transposed bool) []wordLine {
	lines := make([]wordLine, len(k.columns))
	for c, column := range k.columns {
		for e, r := range column.index {
			line, at := &lines[r], c
			if transposed {
				line, at = &lines[c], int(r)
			}
			part := max(0, -column.value[e].Sign())
			for _, word := range column.value[e].Bits() {
				for len(*line) <= part {
					*line = append(*line, sparse[uint64]{})
				}
				(*line)[part].add(at, uint64(word))
				part += 2
			}
		}
	}
	return lines
}

// subtractFrom takes the line's inner product with z from dst. term and word are scratch.
func (l wordLine) subtractFrom(dst *big.Int, z []uint64, term, word *big.Int) {
	for part, words := range l {
		top, high, low := wideDot(words, z)
		term.Lsh(term.SetUint64(top), 64).Or(term, word.SetUint64(high))
		term.Lsh(term, 64).Or(term, word.SetUint64(low))
		if term.Lsh(term, uint(part/2*bits.UintSize)); part%2 == 0 {
			dst.Sub(dst, term)
		} else {
			dst.Add(dst, term)
		}
	}
}

// wideDot returns an inner product in three words.
func wideDot(column sparse[uint64], z []uint64) (top, high, low uint64) {
	for k, i := range column.index {
		h, l := bits.Mul64(column.value[k], z[i])
		low, l = bits.Add64(low, l, 0)
		high, h = bits.Add64(high, h, l)
		top += h
	}
	return top, high, low
}
