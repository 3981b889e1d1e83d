package auto

import (
	"fmt"

	"github.com/mgsolve/mgsolve/internal/method/interior"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// smallSide is the most rows and columns of a problem that is solved to rounding error whatever the tolerance.
const smallSide = 512

func isSmall(p *problem.Problem) bool {
	rows, cols := p.A.Dims()
	return max(rows, cols) <= smallSide
}

// stage is one step of the plan. It runs only if those before it left the target unmet.
type stage struct {
	part, reason string
	run          func(s *solver) error
}

func by(part, reason string) stage { return stage{part, reason, partNamed(part).run} }

// plan reads only the problem's shape. What depends on its entries, each stage measures as it goes.
func plan(p *problem.Problem) []stage {
	if own := recipeOf(p).stages; own != nil {
		if stages := own(p); stages != nil {
			return stages
		}
	}
	size, firstOrder := sizeOf(p), firstOrderStage(p)
	switch {
	case matrix.IsImplicit(p.A):
		return []stage{
			by(workingSetPart, "a formula of "+size+" is too large for a pass, so a block grows by best replies and random violators"),
			{samplingPart, "if the block stops helping, rows and columns are sampled", (*solver).sampleLines},
		}
	case interior.Takes(p) && isSmall(p):
		return []stage{by(interiorPart, size+" is small, so it is solved to rounding error"), firstOrder}
	case maySample(p):
		return []stage{among(withFinisher(p, stepsEntry(p), sampledEntry)...)}
	case hasTree(p):
		return []stage{among(withFinisher(p, regretEntry, stepsEntry(p))...)}
	case hasWorkingSet(p):
		return []stage{among(withFinisher(p, workingSetEntry(p), stepsEntry(p))...)}
	}
	return []stage{firstOrder}
}

func sizeOf(p *problem.Problem) string {
	rows, cols := p.A.Dims()
	return fmt.Sprintf("%d by %d", rows, cols)
}

func firstOrderStage(p *problem.Problem) stage { return among(withFinisher(p, stepsEntry(p))...) }

func firstOrderTactics(p *problem.Problem) string {
	var text string
	switch {
	case isSmall(p):
		return text
	case isGame(p) && matrix.IsSparse(p.A):
		text = "; the steps of a sparse game are reweighted"
	case isGame(p):
		text = "; a dense game is shrunk to its likely support, or split if a few entries hold its weight"
	}
	return text
}
