package simplex

import (
	"context"
	"math/big"
	"slices"
)

// vector is fractions over one positive denominator, which need not be the least.
type vector struct {
	top    []big.Int
	bottom *big.Int
}

func (v vector) at(k int) *big.Rat { return new(big.Rat).SetFrac(&v.top[k], v.bottom) }

// core is the square part of a basis: its columns of A, on the rows whose slacks are not basic. It solves
// by p-adic lifting (Dixon, Numerische Mathematik 40, 1982), so that only its one factor modulo a prime takes cubic time.
type core struct {
	prime prime
	lu    *factor[uint64]
	// rows lists the core's rows of A. Column k of the core is column variables[k] of A.
	rows, variables []int
	columns         []sparse[*big.Int]
}

// newCore factors the basis. It returns nil, and no error, if the basis is singular modulo the prime. With
// mend set it then changes the basis to one that is not, for the next call.
func (s *Solver) newCore(ctx context.Context, mend bool) (*core, error) {
	k := &core{prime: s.prime}
	place := slices.Repeat([]int{-1}, s.m)
	for i := range s.m {
		if s.state[s.n+i] != basic {
			place[i], k.rows = len(k.rows), append(k.rows, i)
		}
	}
	var whole []sparse[*big.Int]
	var residues []sparse[uint64]
	var variables, all []int
	for j, column := range s.columns {
		if s.state[j] != basic {
			continue
		}
		var kept sparse[*big.Int]
		var reduced sparse[uint64]
		for e, i := range column.index {
			if place[i] >= 0 {
				kept.add(place[i], column.value[e])
				reduced.add(place[i], k.prime.residue(column.value[e]))
			}
		}
		whole, residues, variables, all = append(whole, kept), append(residues, reduced), append(variables, j), append(all, len(all))
	}
	var err error
	if k.lu, err = newFactor(ctx, k.prime, residues, all, slices.Repeat([]bool{true}, len(k.rows)), s.room); err != nil {
		return nil, err
	}
	if len(k.lu.upper) == len(k.rows) && len(k.rows) == len(all) {
		for _, c := range k.lu.owner {
			k.variables, k.columns = append(k.variables, variables[c]), append(k.columns, whole[c])
		}
		return k, nil
	}
	if mend {
		for _, j := range variables {
			s.state[j] = s.restingPlace(j)
		}
		for r, c := range k.lu.owner {
			if c < 0 {
				s.state[s.n+k.rows[r]] = basic
			} else {
				s.state[variables[c]] = basic
			}
		}
	}
	return nil, nil
}

// subtract takes the core's product with z, or its transpose's, from dst.
func (k *core) subtract(dst, z []big.Int, transposed bool) {
	var term big.Int
	for c, column := range k.columns {
		for e, r := range column.index {
			to, from := int(r), c
			if transposed {
				to, from = from, to
			}
			if z[from].Sign() != 0 {
				dst[to].Sub(&dst[to], term.Mul(column.value[e], &z[from]))
			}
		}
	}
}

// solve lifts until the digits yield fractions that solve the system, so that short answers come cheap.
func (k *core) solve(ctx context.Context, sides []big.Int, transposed bool) (vector, error) {
	n := len(sides)
	rest, sum, digits, residues := make([]big.Int, n), make([]big.Int, n), make([]big.Int, n), make([]uint64, n)
	for i := range sides {
		rest[i].Set(&sides[i])
	}
	p, modulus := k.prime.big(), big.NewInt(1)
	var term, word big.Int
	var lines []wordLine
	for lifts, nextTry := 1, 1; ctx.Err() == nil; lifts++ {
		for i := range rest {
			residues[i] = k.prime.residue(&rest[i])
		}
		if transposed {
			k.lu.solveTransposed(residues)
		} else {
			k.lu.solve(residues)
		}
		for i, digit := range residues {
			sum[i].Add(&sum[i], term.Mul(digits[i].SetUint64(digit), modulus))
		}
		const worthwhile = 4 // lifts, after which many more are likely
		if lifts == worthwhile {
			lines = k.inWords(transposed)
		} else if lines == nil {
			k.subtract(rest, digits, transposed)
		}
		for i, line := range lines {
			line.subtractFrom(&rest[i], residues, &term, &word)
		}
		for i := range rest {
			rest[i].Quo(&rest[i], p)
		}
		if modulus.Mul(modulus, p); lifts == nextTry {
			if z, found := reconstruct(ctx, sum, modulus); found && k.solves(z, sides, transposed) {
				return z, nil
			}
			nextTry += 1 + lifts/4
		}
	}
	return vector{}, ctx.Err()
}

func (k *core) solves(z vector, sides []big.Int, transposed bool) bool {
	rest := make([]big.Int, len(sides))
	for i := range rest {
		rest[i].Mul(&sides[i], z.bottom)
	}
	k.subtract(rest, z.top, transposed)
	return !slices.ContainsFunc(rest, func(r big.Int) bool { return r.Sign() != 0 })
}

// reconstruct finds small fractions with the given residues (Wang, 1981). The denominator so far usually serves the next entry too.
func reconstruct(ctx context.Context, residues []big.Int, modulus *big.Int) (z vector, found bool) {
	most := (modulus.BitLen() - 2) / 2
	half := new(big.Int).Rsh(modulus, 1)
	z = vector{make([]big.Int, len(residues)), big.NewInt(1)}
	for i := range residues {
		top := &z.top[i]
		if top.Mod(top.Mul(&residues[i], z.bottom), modulus).Cmp(half) > 0 {
			top.Sub(top, modulus)
		}
		if top.BitLen() > most {
			more := shrink(top, modulus, most)
			if z.bottom.Mul(z.bottom, more).BitLen() > most {
				return z, false
			}
			for earlier := range i {
				z.top[earlier].Mul(&z.top[earlier], more)
			}
		}
		if ctx.Err() != nil {
			return z, false
		}
	}
	return z, true
}

// shrink replaces a residue by a multiple of it that has at most so many bits, by Euclid's algorithm, and returns the positive multiplier.
func shrink(residue, modulus *big.Int, most int) *big.Int {
	last, now := new(big.Int).Set(modulus), new(big.Int).Mod(residue, modulus)
	lastBy, by := new(big.Int), big.NewInt(1)
	quotient, spare := new(big.Int), new(big.Int)
	for now.BitLen() > most {
		quotient.QuoRem(last, now, spare)
		last, now, spare = now, spare, last
		lastBy, by = by, lastBy.Sub(lastBy, spare.Mul(quotient, by))
	}
	if residue.Set(now); by.Sign() < 0 {
		residue.Neg(residue)
	}
	return by.Abs(by)
}
