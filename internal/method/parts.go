package method

import "slices"

// Enter records that a part of auto has begun to work.
func (t *tally) Enter(part string) {
	t.partsLock.Lock()
	defer t.partsLock.Unlock()
	if !slices.Contains(t.parts, part) {
		t.parts = append(t.parts, part)
	}
}

// Parts returns the parts that have worked, in order.
func (t *tally) Parts() []string {
	t.partsLock.Lock()
	defer t.partsLock.Unlock()
	return slices.Clone(t.parts)
}

// Charge counts work in the unit of auto's planner, whatever its kind.
func (t *tally) Charge(cost float64) { t.charged += cost }

// Charged returns that count.
func (t *tally) Charged() float64 { return t.charged }

// Factoring records the share of a factorisation that is done. It may be called from any goroutine.
func (t *tally) Factoring(done float64) { t.factored.Store(int32(100*done) % 100) }

// Factored returns the percentage of the factorisation that is under way, and 0 if none is.
func (t *tally) Factored() int32 { return t.factored.Load() }
