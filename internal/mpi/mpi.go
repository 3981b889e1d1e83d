//go:build mpi

// Package mpi links the ranks of a job by the system's MPI. It is the only package that uses cgo.
// MPI's own errors end the job, as they do by default.
package mpi

/*
#include <mpi.h>
#include <sched.h>
#include <time.h>

// MPI's constants are macros, which cgo cannot always read, so every call has a wrapper.

static int start(int *rank, int *ranks) {
	int provided;
	MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
	MPI_Comm_rank(MPI_COMM_WORLD, rank);
	MPI_Comm_size(MPI_COMM_WORLD, ranks);
	return provided >= MPI_THREAD_SERIALIZED;
}

// One order is under way at a time. Its buffer is C's, since MPI keeps the address between calls.
static MPI_Request request;
static double order[64];

static double *order_buffer(void) { return order; }
static void begin_order(int n) { MPI_Ibcast(order, n, MPI_DOUBLE, 0, MPI_COMM_WORLD, &request); }

// await_order polls for about that many seconds. A rank that is patient sleeps between polls, and so leaves its core to others.
static int await_order(double seconds, int patient) {
	const struct timespec nap = {0, 100000};
	int done = 0;
	for (double end = MPI_Wtime() + seconds; MPI_Test(&request, &done, MPI_STATUS_IGNORE), !done && MPI_Wtime() < end;) {
		if (patient) nanosleep(&nap, NULL); else sched_yield();
	}
	return done;
}

static void broadcast(double *v, int n) { MPI_Bcast(v, n, MPI_DOUBLE, 0, MPI_COMM_WORLD); }

static void scatter(double *v, int n, int *counts, int *offsets) {
	if (counts) MPI_Scatterv(v, counts, offsets, MPI_DOUBLE, MPI_IN_PLACE, 0, MPI_DOUBLE, 0, MPI_COMM_WORLD);
	else MPI_Scatterv(NULL, NULL, NULL, MPI_DOUBLE, v, n, MPI_DOUBLE, 0, MPI_COMM_WORLD);
}

static void gather(double *v, int n, int *counts, int *offsets) {
	if (counts) MPI_Gatherv(MPI_IN_PLACE, 0, MPI_DOUBLE, v, counts, offsets, MPI_DOUBLE, 0, MPI_COMM_WORLD);
	else MPI_Gatherv(v, n, MPI_DOUBLE, NULL, NULL, NULL, MPI_DOUBLE, 0, MPI_COMM_WORLD);
}

static void sum(double *v, int n, int first) {
	MPI_Reduce(first ? MPI_IN_PLACE : v, first ? v : NULL, n, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
}

static void tell_first(void) {
	MPI_Request told;
	MPI_Isend(NULL, 0, MPI_BYTE, 0, 0, MPI_COMM_WORLD, &told);
	MPI_Request_free(&told);
}

static int was_told(void) {
	int found;
	MPI_Status status;
	MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &found, &status);
	if (found) MPI_Recv(NULL, 0, MPI_BYTE, status.MPI_SOURCE, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
	return found;
}

static void abort_job(int code) { MPI_Abort(MPI_COMM_WORLD, code); }
*/
import "C"

import (
	"fmt"
	"math"
	"os"
	"sync"
	"sync/atomic"
	"unsafe"
)

// Job is one rank's end of the links. It implements cli.Job.
type Job struct {
	// lock serialises the calls, which lets any thread make them. Handing each to one thread would cost more than a short message does.
	lock            sync.Mutex
	rank, ranks     int
	counts, offsets []C.int
	interrupting    atomic.Bool
}

// Start joins the job.
func Start() *Job {
	var rank, ranks C.int
	if C.start(&rank, &ranks) == 0 {
		fmt.Fprintln(os.Stderr, "mgsolve: this MPI library does not allow calls from several threads in turn (MPI_THREAD_SERIALIZED)")
		C.abort_job(1)
	}
	return &Job{rank: int(rank), ranks: int(ranks), counts: make([]C.int, ranks), offsets: make([]C.int, ranks)}
}

// Rank implements spread.Link.
func (j *Job) Rank() int { return j.rank }

// Ranks implements spread.Link.
func (j *Job) Ranks() int { return j.ranks }

func address(v []float64) *C.double { return (*C.double)(unsafe.SliceData(v)) }

func length(n int) C.int {
	if n > math.MaxInt32 {
		panic("a message between ranks has more than 2^31 numbers")
	}
	return C.int(n)
}

// Order implements spread.Link.
func (j *Job) Order(v []float64) {
	const eager, patient = 2e-3, 50e-3 // seconds
	j.lock.Lock()
	defer j.lock.Unlock()
	buffer := unsafe.Slice((*float64)(C.order_buffer()), 64)[:len(v)]
	copy(buffer, v)
	C.begin_order(length(len(v)))
	j.passOnInterrupt()
	for done := C.await_order(eager, 0); done == 0; done = C.await_order(patient, 1) {
		j.passOnInterrupt()
	}
	copy(v, buffer)
}

// Broadcast implements spread.Link.
func (j *Job) Broadcast(v []float64) {
	j.lock.Lock()
	defer j.lock.Unlock()
	C.broadcast(address(v), length(len(v)))
}

// stretches returns nil on every rank but the first.
func (j *Job) stretches(cuts []int) (counts, offsets *C.int) {
	if j.rank > 0 {
		return nil, nil
	}
	for k := range j.counts {
		j.counts[k], j.offsets[k] = length(cuts[k+1]-cuts[k]), length(cuts[k])
	}
	return &j.counts[0], &j.offsets[0]
}

// Scatter implements spread.Link.
func (j *Job) Scatter(v []float64, cuts []int) {
	j.lock.Lock()
	defer j.lock.Unlock()
	counts, offsets := j.stretches(cuts)
	C.scatter(address(v), length(len(v)), counts, offsets)
}

// Gather implements spread.Link.
func (j *Job) Gather(v []float64, cuts []int) {
	j.lock.Lock()
	defer j.lock.Unlock()
	counts, offsets := j.stretches(cuts)
	C.gather(address(v), length(len(v)), counts, offsets)
}

// Sum implements spread.Link.
func (j *Job) Sum(v []float64) {
	j.lock.Lock()
	defer j.lock.Unlock()
	C.sum(address(v), length(len(v)), C.int(1-min(j.rank, 1)))
}

// Interrupt implements cli.Job.
func (j *Job) Interrupt() { j.interrupting.Store(true) }

func (j *Job) passOnInterrupt() {
	if j.interrupting.Swap(false) {
		C.tell_first()
	}
}

// Interrupted implements cli.Job.
func (j *Job) Interrupted() bool {
	j.lock.Lock()
	defer j.lock.Unlock()
	return C.was_told() != 0
}

// Leave implements cli.Job.
func (j *Job) Leave() {
	j.lock.Lock() // for good
	C.MPI_Finalize()
}

// Abort implements cli.Job. It does not wait for the lock, which a call that cannot end may hold.
func (*Job) Abort(code int) { C.abort_job(C.int(code)) }
