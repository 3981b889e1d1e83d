//go:build !amd64

package formula

func applyVectors(Op, []float64, []float64, []float64, []float64) int { return 0 }
