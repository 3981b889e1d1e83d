//go:build mpi

// Command mgsolve-mpi is mgsolve for a matrix that is spread over the ranks of an MPI job.
package main

import (
	"github.com/mgsolve/mgsolve/internal/cli"
	"github.com/mgsolve/mgsolve/internal/mpi"
)

func main() { cli.MainOnRanks(mpi.Start()) }
