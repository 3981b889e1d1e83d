package auto

import "math"

// pace forecasts an iterative method's work from its progress so far.
type pace struct {
	history []milestone
	ahead   float64
}

// milestone is the least shortfall after so many steps.
type milestone struct{ steps, shortfall float64 }

// mark takes the shortfall after so many steps, which have cost so much, and the price of one more. The
// forecast follows the power of their number with which the shortfall has lately fallen.
func (p *pace) mark(now milestone, goal, spent, stepCost float64) {
	const (
		slowest, usual, fastest = 2, 4, 8 // restarts end in linear convergence, so a slow start counts for less
		// A forecast is believed up to so many times the work behind it, and beyond that only in part.
		trusted, doubt = 2, 1.0 / 8
	)
	if len(p.history) > 0 {
		now.shortfall = min(now.shortfall, p.history[len(p.history)-1].shortfall)
	}
	for p.history = append(p.history, now); p.history[0].steps < now.steps/4; {
		p.history = p.history[1:]
	}
	power := float64(usual)
	if then := p.history[0]; then.steps < now.steps && !math.IsInf(then.shortfall, 1) && now.shortfall > 0 {
		power = math.Log(then.shortfall/now.shortfall) / math.Log(now.steps/then.steps)
	}
	fall := 1e12
	if now.shortfall < fall*goal {
		fall = max(now.shortfall/goal, 1)
	}
	ahead := stepCost * now.steps * (math.Pow(fall, 1/min(max(power, slowest), fastest)) - 1)
	p.ahead = min(ahead, trusted*spent*math.Pow(ahead/(trusted*spent), doubt))
}

func (p *pace) iterates() bool { return true }

// goal is the shortfall that is likely to end the run.
func (s *solver) goal() float64 {
	_, best := s.Best()
	if !math.IsInf(best.Residual, 1) {
		return s.Target.Tol
	}
	return max(s.WantedGap(), best.Rounding)
}
