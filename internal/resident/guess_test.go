package resident

import (
	"encoding/json"
	"math"
	"testing"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
	"github.com/mgsolve/mgsolve/internal/output/answer"
)

func TestTwinsShareTheirWeightWithoutAPlugin(t *testing.T) {
	session, err := engine.Open(engine.Config{File: syntax.Parse("model", []byte("problem game(A)")), Data: map[string]compiler.Value{}})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = session.Close() }()
	given := map[string]json.RawMessage{"A": []byte("[[3,-1],[3,-1],[-2,1]]")}
	model, err := (&run{request: &request{Data: given}, server: new(server)}).compile(t.Context(), session)
	if err != nil {
		t.Fatal(err)
	}
	var task engine.Request
	if task.Settings, err = model.Resolve(nil); err != nil {
		t.Fatal(err)
	}
	a := &answer.Answer{Method: "auto"}
	guess(model, &task, nil)(a)
	if row := task.Start.Y; len(row) != 3 || math.Abs(row[0]-3./14)+math.Abs(row[1]-3./14) > 1e-12 || a.Method != "interior_point" || a.Iterations == 0 {
		t.Errorf("got the start %v, by %s in %d iterations", row, a.Method, a.Iterations)
	}
}
