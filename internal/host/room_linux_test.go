package host

import (
	"errors"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/internal/system/mapping"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// runsAlone runs a test again in a process of its own, and reports whether this is that process.
func runsAlone(t *testing.T) bool {
	t.Helper()
	const variable = "HOST_TEST_ALONE"
	if os.Getenv(variable) != "" {
		return true
	}
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), variable+"=1")
	if output, err := child.CombinedOutput(); err != nil {
		t.Errorf("%v\n%.600s", err, output)
	}
	return false
}

// confine lets the process map only that many more bytes.
func confine(t *testing.T, free int) {
	t.Helper()
	sizes, err := os.ReadFile("/proc/self/statm")
	if err != nil {
		t.Skip(err)
	}
	pages, _ := strconv.Atoi(strings.Fields(string(sizes))[0])
	limit := uint64(pages*os.Getpagesize() + free)
	if err := unix.Setrlimit(unix.RLIMIT_AS, &unix.Rlimit{Cur: limit, Max: limit}); err != nil {
		t.Skip("the process is confined already:", err)
	}
}

func TestVectorsThatCannotBeMappedAreRefused(t *testing.T) {
	if !runsAlone(t) {
		return
	}
	const cols = 20_000_000
	h, task := newHost(t, false), game(matrix.NewDense(1, cols), "mirror_prox", 1e-2)
	p, point := task.Lowering.Stated, problem.Point{X: make([]float64, cols), Y: []float64{1}}
	point.X[0] = 1
	confine(t, 400<<20)
	_, solving := h.Solve(t.Context(), task)
	_, explaining := h.Explain(t.Context(), task)
	_, verifying := Verify(p, certify.NewJudge(p), point)
	for name, err := range map[string]error{"Solve": solving, "Explain": explaining, "Verify": verifying} {
		if _, refused := errors.AsType[*memory.LimitError](err); !refused {
			t.Errorf("%s returned %v", name, err)
		}
	}
}

func TestAMatrixThatCannotBeMappedStaysOnTheHeap(t *testing.T) {
	if !runsAlone(t) {
		return
	}
	a, h := sloped(3000, 3000), newHost(t, true)
	task := game(a, "mirror_prox", 0.5)
	task.Files = new(mapping.Set)
	solved(t.Context(), t, h, game(sloped(4, 4), "mirror_prox", 1e-2), Optimal) // the plugin starts unconfined
	confine(t, 190<<20)
	solved(t.Context(), t, h, task, Optimal)
	if file, _ := task.Files.Locate(memory.Bytes(a.Data)); file != nil {
		t.Error("the matrix was moved, so the limit was not felt")
	}
}
