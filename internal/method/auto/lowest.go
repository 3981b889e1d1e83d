package auto

import (
	"cmp"
	"math"
	"slices"

	"github.com/mgsolve/mgsolve/internal/system/parallel"
)

// priced is a row or column with its price. Lower is more wanted.
type priced struct {
	at    int32
	price float64
}

func byPrice(a, b priced) int {
	if a.price != b.price {
		return cmp.Compare(a.price, b.price)
	}
	return cmp.Compare(a.at, b.at)
}

// stretchOf returns as many prices, from first on, as room is long. It may write them there.
type stretchOf func(room []float64, first int) []float64

// lowest returns the count lowest of n prices, rising, outside the excluded subset. The prices are
// made a stretch at a time, by one source for each thread, and never stored.
func lowest(count, n int, work int64, excluded []int32, newSource func() stretchOf) []priced {
	prune := func(found []priced) []priced {
		if len(found) > count {
			partition(found, count-1)
		}
		return found[:min(count, len(found))]
	}
	found := prune(slices.Concat(parallel.Map(n, work, func(lo, hi int) (found []priced) {
		room, source, bar, full := make([]float64, 1024), newSource(), math.Inf(1), false
		skipped := excluded
		for ; lo < hi; lo += len(room) {
			for k, price := range source(room[:min(len(room), hi-lo)], lo) {
				if price >= bar && full {
					continue
				}
				for len(skipped) > 0 && skipped[0] < int32(lo+k) {
					skipped = skipped[1:]
				}
				if len(skipped) == 0 || skipped[0] != int32(lo+k) {
					found = append(found, priced{int32(lo + k), price})
				}
				if len(found) >= 2*count+64 {
					found = prune(found)
					bar, full = found[count-1].price, true
				}
			}
		}
		return prune(found)
	})...))
	slices.SortFunc(found, byPrice)
	return found
}

// partition puts the entry of that rank in its sorted place, with the lower ones before it, by Hoare's method.
func partition(list []priced, rank int) {
	random := fixedRandom()
	for lo, hi := 0, len(list)-1; lo < hi; {
		pivot, i, j := list[lo+random.IntN(hi-lo+1)], lo, hi
		for i <= j {
			for byPrice(list[i], pivot) < 0 {
				i++
			}
			for byPrice(pivot, list[j]) < 0 {
				j--
			}
			if i <= j {
				list[i], list[j] = list[j], list[i]
				i, j = i+1, j-1
			}
		}
		if rank <= j {
			hi = j
		} else if lo = i; rank < i {
			return
		}
	}
}

// lowestOf is lowest for prices at hand.
func lowestOf(count int, prices []float64, excluded []int32) []priced {
	return lowest(count, len(prices), 4*int64(len(prices)), excluded, func() stretchOf {
		return func(room []float64, first int) []float64 { return prices[first:][:len(room)] }
	})
}

func places(list []priced) []int32 {
	subset := make([]int32, len(list))
	for k, entry := range list {
		subset[k] = entry.at
	}
	slices.Sort(subset)
	return subset
}
