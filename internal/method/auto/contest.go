package auto

import (
	"math"
	"strings"
)

// contender is a way to the answer that can be paused. All offer their points to one run, which keeps the best bounds of any.
type contender interface {
	// ahead guesses, hopefully, the work that it still needs. It is infinite for one that cannot take a turn.
	ahead() float64
	// turn works up to the next pause.
	turn()
}

// iterator is a contender that may reach the target at any step, whatever its forecast. While it iterates, it keeps a third of the work.
type iterator interface{ iterates() bool }

// entry is a part's place in a contest.
type entry struct {
	part, reason string
	enter        func(s *solver, c *contest) contender
}

// contest shares the work. The turn goes to whoever seems nearest the target, unless the others have spent
// more than some contender is likely to need in all: then it goes to that one. So a forecast that is too hopeful
// cannot keep the winner waiting for long. BenchmarkFamilies holds the total to three times the best part's.
type contest struct {
	contenders   []contender
	spent, ahead []float64
	total        float64
	// nearest is the least forecast among those that have been asked for this turn.
	nearest float64
	// support returns the rows and columns that the last contender to begin has found likely, or nil.
	support func() (rows, cols []int32)
}

// among returns the stage in which the entries compete. Ties go to the earlier one.
func among(entries ...entry) stage {
	var lines []string
	for _, e := range entries {
		lines = append(lines, e.part+": "+e.reason)
	}
	reason := strings.TrimPrefix(strings.Join(lines, "\n"), entries[0].part+": ")
	return stage{entries[0].part, reason, func(s *solver) error { return s.compete(entries...) }}
}

func (s *solver) compete(entries ...entry) error {
	c := &contest{spent: make([]float64, len(entries)), ahead: make([]float64, len(entries))}
	c.support = func() (_, _ []int32) { return }
	for _, e := range entries {
		entrant := e.enter(s, c)
		if holder, ok := entrant.(interface{ leave() }); ok {
			defer holder.leave()
		}
		c.contenders = append(c.contenders, entrant)
	}
	defer func(held float64) { s.Budget.Release(s.reserved - held); s.reserved = held }(s.reserved)
	for !s.Over() {
		k := c.next()
		if k < 0 {
			break
		}
		if c.spent[k] == 0 && c.total > 0 {
			s.Renew()
		}
		before := s.Charged()
		c.contenders[k].turn()
		c.spent[k] += s.Charged() - before
		c.total += s.Charged() - before
	}
	return nil
}

// next returns whose turn it is, or -1.
func (c *contest) next() int {
	const grace = 0.5 // of its lead, for a favourite that is near its end
	favourite := -1
	c.nearest = math.Inf(1)
	for k, contender := range c.contenders {
		if c.ahead[k] = contender.ahead(); c.ahead[k] < c.nearest {
			favourite, c.nearest = k, c.ahead[k]
		}
	}
	longest := 1.0 // wait, over the patience
	for k, ahead := range c.ahead {
		if math.IsInf(ahead, 1) {
			continue
		}
		patience := c.spent[k] + ahead + grace*(ahead-c.nearest)
		if it, ok := c.contenders[k].(iterator); ok && it.iterates() {
			patience = min(patience, 2*c.spent[k])
		}
		if wait := (c.total - c.spent[k]) / patience; wait > longest {
			favourite, longest = k, wait
		}
	}
	return favourite
}

// deferred is a contender that is not set up before its first turn. Until it has spent its usual work, it claims to need the rest.
type deferred struct {
	*solver
	usual func() float64 // may be nil, for none
	start func() contender
	begun contender
	spent float64
}

func (d *deferred) ahead() (work float64) {
	if d.usual != nil {
		work = d.usual() - d.spent
	}
	if d.begun != nil {
		work = max(work, d.begun.ahead())
	}
	return work
}

func (d *deferred) turn() {
	before := d.Charged()
	if d.begun == nil {
		d.begun = d.start()
	} else {
		d.begun.turn()
	}
	d.spent += d.Charged() - before
}

func (d *deferred) iterates() bool {
	it, ok := d.begun.(iterator)
	return ok && it.iterates()
}

// absent is a contender that has been switched off.
type absent struct{}

func (absent) ahead() float64 { return math.Inf(1) }
func (absent) turn()          {}
