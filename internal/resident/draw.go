package resident

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/model/resolve"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/output/picture"
	"github.com/mgsolve/mgsolve/internal/problem"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// saved reads an earlier answer.
func saved(key string, raw []byte) (*answer.Saved, error) {
	earlier := new(answer.Saved)
	if json.Unmarshal(raw, earlier) != nil || len(earlier.Variables) == 0 || earlier.Version > answer.Version {
		return nil, fmt.Errorf(`%s needs an answer of this mgsolve, or at least its "variables", in finite numbers`, key)
	}
	return earlier, nil
}

func (r *run) title() string {
	if r.File == nil {
		return "mgsolve"
	}
	return filepath.Base(*r.File)
}

func (r *run) paint(figure *picture.Figure) error {
	var image bytes.Buffer
	write := figure.WriteSVG
	if r.Picture == "png" {
		write = figure.WritePNG
	}
	err := write(&image)
	r.reply.Picture = image.Bytes()
	return err
}

// redraw draws an earlier answer with its model, so that a ball comes with its points.
func (r *run) redraw(ctx context.Context, model *engine.Model) error {
	earlier, err := saved("draw", r.Draw)
	if err != nil {
		return err
	}
	a, err := model.Restored(earlier)
	if err != nil {
		return fmt.Errorf("the answer to draw does not fit this model and its data: %w", err)
	}
	return r.paint(picture.Answer(r.title(), model.Tidied(ctx, a), model.Lowering.Stated))
}

// sketch draws an earlier answer's vectors, for a caller who no longer has the data.
func (r *run) sketch() error {
	earlier, err := saved("draw", r.Draw)
	if err != nil {
		return err
	}
	if earlier.Value == nil {
		return errors.New("an answer without a value can only be drawn with its model")
	}
	a := &answer.Answer{Status: earlier.Status,
		Score: certify.Between(*cmp.Or(earlier.Lower, new(math.Inf(-1))), *cmp.Or(earlier.Upper, new(math.Inf(1))))}
	a.Value = *earlier.Value
	if a.Variables, err = shown(earlier, earlier.Variables, func(name string) string { return name }); err != nil {
		return err
	}
	duals, err := shown(earlier, earlier.Duals, resolve.DualName)
	if err != nil {
		return err
	}
	a.Variables = append(a.Variables, duals...)
	return r.paint(picture.Answer(r.title(), a, &problem.Problem{A: matrix.NewDense(1, 1)})) // only a template's picture reads it
}

func shown(earlier *answer.Saved, arrays map[string]answer.Array, title func(string) string) (list []compiler.Variable, err error) {
	for _, name := range slices.Sorted(maps.Keys(arrays)) {
		given, key := arrays[name], title(name)
		v := compiler.Variable{Name: key, Values: given.Values, Number: len(given.Dims) == 0, Names: earlier.Names[key], ColNames: earlier.ColumnNames[key]}
		rows := len(v.Values)
		if len(given.Dims) == 2 {
			rows, v.Cols = given.Dims[0], given.Dims[1]
		}
		if len(v.Values) == 0 || v.Names != nil && len(v.Names) != rows || v.ColNames != nil && len(v.ColNames) != v.Cols {
			return nil, fmt.Errorf("in the answer to draw, %.40q is empty or does not fit its names", key)
		}
		list = append(list, v)
	}
	return list, nil
}
