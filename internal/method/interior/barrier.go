package interior

// lengths are how far each side steps. A barrier's own variables move with its side, and its multipliers with the other.
type lengths [2]float64

// barrier keeps some variables inside a cone, with multipliers inside its dual. A step aims for their product to be
// a target. A new kind of set needs only a barrier: the method knows nothing else of it.
type barrier interface {
	// degree is how many products there are.
	degree() int
	// center puts the multipliers where every product is mu.
	center(z []float64, mu float64)
	// curve begins a step from z: it adds its part to the diagonal of Newton's matrix, and aims for products of 0.
	curve(z, curvature []float64)
	// pull adds the aim's part to Newton's right-hand side.
	pull(rhs []float64)
	// follow works out its own changes for a step, and shortens the lengths to where the cones end.
	follow(step []float64, longest *lengths)
	// products returns their sum after going that far along the step.
	products(far lengths) float64
	// recenter aims for mu, less the trusted share of the step's second-order term (Mehrotra).
	recenter(mu, trust float64)
	// correct moves the aim so that no product, that far along the step, would be an outlier about mu (Gondzio).
	// Undo goes back to the aim before.
	correct(far lengths, mu float64)
	undo()
	// advance takes the step, after z has. It returns how many guesses of whether the cone binds have changed.
	advance(z []float64, far lengths) (changed int)
}

// faceted is a barrier whose variables can be put on the faces that bind.
type faceted interface {
	// hold begins a polish: it moves z to the faces that seem to bind, unless it is only to mend the residuals.
	// Face then makes the gradient and the diagonal those of that problem.
	hold(z []float64, how polish)
	face(z, gradient, curvature []float64)
}

// correction is what Gondzio adds to a product's aim, to bring it within a factor of mu.
func correction(product, mu float64) float64 {
	const spread = 10
	if product > mu*spread {
		return max(mu*spread-product, -mu*spread)
	}
	return max(mu/spread-product, 0)
}
