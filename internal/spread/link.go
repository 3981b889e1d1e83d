// Package spread deals a matrix's rows out to the ranks of a job.
//
// Rank 0 runs the whole program, and holds every vector. The others wait in Serve for a Pass, which is an ordinary
// function of a matrix: each rank calls it on its own rows, and rank 0 puts the results together. On a matrix that is
// not spread, a Pass just calls its function. So the methods and the certificate are the same code on one rank and on many.
package spread

// Link carries numbers among the ranks. All call the same methods in the same order, each from one goroutine at a time.
// Rank r's stretch of a vector lies between cuts[r] and cuts[r+1]. Rank 0 passes the whole vector with the
// cuts, and its own stretch stays in place. The others pass their stretches alone.
type Link interface {
	Rank() int
	Ranks() int
	// Order is a Broadcast for which the other ranks may have to wait long.
	Order(v []float64)
	// Broadcast copies rank 0's vector to the others.
	Broadcast(v []float64)
	// Scatter copies each rank's stretch to it, and Gather from it.
	Scatter(v []float64, cuts []int)
	Gather(v []float64, cuts []int)
	// Sum adds the others' vectors to rank 0's.
	Sum(v []float64)
}
