package answer

import (
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/output/plain"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// WriteJSON writes the answer as one line. It is written by hand because encoding/json
// takes longer over a vector of millions of zeros than many a solve does.
func (a *Answer) WriteJSON(w io.Writer) error {
	e := &encoder{w: w}
	e.open('{')
	e.key("version").integer(Version)
	e.key("status").text(string(a.Status))
	if a.Failure != nil {
		e.key("message").text(a.Failure.Error())
	} else if a.Hardship != "" {
		e.key("message").text(a.Hardship)
	}
	if a.Params != nil {
		e.key("params").values(a.Params)
	}
	a.writeScore(e)
	a.writeWork(e)
	a.writeVectors(e)
	a.writeFurther(e)
	e.key("reports").values(a.Reports)
	e.close('}')
	e.buf = append(e.buf, '\n')
	e.flush()
	return e.err
}

func (a *Answer) writeScore(e *encoder) {
	value := math.NaN()
	if a.HasValue() {
		value = a.Value
	}
	e.key("value").number(value)
	e.key("lower").number(a.Lower)
	e.key("upper").number(a.Upper)
	e.key("gap").number(a.Gap())
	if Finite(a.Residual) {
		e.key("residual").number(a.Residual)
	}
	e.key("measure").text(Measure)
}

func (a *Answer) writeWork(e *encoder) {
	e.key("problem").text(a.Problem)
	e.key("geometry").text(a.Geometry)
	e.key("method").text(a.Method)
	e.key("seed").integer(a.Seed)
	e.key("iterations").integer(uint64(a.Iterations))
	e.key("entries_read").integer(uint64(a.Entries))
	e.key("seconds").open('{')
	e.key("load").number(a.Seconds.Load)
	e.key("solve").number(a.Seconds.Solve)
	e.key("verify").number(a.Seconds.Verify)
	e.close('}')
}

func (a *Answer) writeVectors(e *encoder) {
	e.key("variables").arrays(a.Variables)
	if a.Prices != nil {
		e.key("duals").arrays(a.Duals())
	}
	named := a.Named()
	e.key("names").names(named, func(v compiler.Variable) []string { return v.Names })
	if slices.ContainsFunc(named, func(v compiler.Variable) bool { return v.ColNames != nil }) {
		e.key("column_names").names(named, func(v compiler.Variable) []string { return v.ColNames })
	}
	if a.Auxiliary != nil {
		e.key("auxiliary").open('{')
		e.key("min").vector(a.Auxiliary.Min)
		e.key("max").vector(a.Auxiliary.Max)
		e.close('}')
	}
	if a.Conflict != nil {
		e.key("conflict").conflict(ConflictOf(a.Conflict))
	}
	if c := a.Certificate; c != nil {
		e.key("certificate").open('{')
		e.key("over").text(c.Over)
		e.key("ray").vector(c.Ray)
		e.close('}')
	}
}

// encoder gathers JSON into few large writes, and remembers the first that fails.
type encoder struct {
	w     io.Writer
	buf   []byte
	err   error
	empty bool // nothing has followed the last opening bracket
	parts [][]byte
}

const writeSize = 64 << 10

func (e *encoder) flush() {
	e.write(e.buf)
	e.buf = e.buf[:0]
}

func (e *encoder) write(b []byte) {
	if e.err == nil && len(b) > 0 {
		_, e.err = e.w.Write(b)
	}
}

func (e *encoder) open(bracket byte)  { e.buf, e.empty = append(e.buf, bracket), true }
func (e *encoder) close(bracket byte) { e.buf, e.empty = append(e.buf, bracket), false }

func (e *encoder) item() *encoder {
	if len(e.buf) >= writeSize {
		e.flush()
	}
	if !e.empty {
		e.buf = append(e.buf, ',')
	}
	e.empty = false
	return e
}

func (e *encoder) key(name string) *encoder {
	e.item().text(name)
	e.buf = append(e.buf, ':')
	return e
}

func (e *encoder) integer(n uint64) { e.buf = strconv.AppendUint(e.buf, n, 10) }
func (e *encoder) number(v float64) { e.buf = appendNumber(e.buf, v) }

// text escapes more than JSON asks for, since the line may end up on a terminal.
func (e *encoder) text(s string) {
	e.buf = append(e.buf, '"')
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			e.buf = append(e.buf, '\\', byte(r))
		case r == '\n':
			e.buf = append(e.buf, `\n`...)
		case plain.Visible(r):
			e.buf = append(e.buf, string(r)...)
		default:
			e.buf = append(e.buf, plain.JSON(string(r))...)
		}
	}
	e.buf = append(e.buf, '"')
}

func (e *encoder) texts(list []string) {
	e.open('[')
	for _, text := range list {
		e.item().text(text)
	}
	e.close(']')
}

func (e *encoder) names(list []compiler.Variable, of func(compiler.Variable) []string) {
	e.open('{')
	for _, v := range list {
		if names := of(v); names != nil {
			e.key(v.Name).texts(names)
		}
	}
	e.close('}')
}

func (e *encoder) arrays(list []compiler.Variable) {
	e.open('{')
	for _, v := range list {
		switch e.key(v.Name); {
		case v.Number:
			e.number(v.Values[0])
		case v.Cols > 0:
			e.matrix(&matrix.Dense{Rows: len(v.Values) / v.Cols, Cols: v.Cols, Data: v.Values})
		default:
			e.vector(v.Values)
		}
	}
	e.close('}')
}

func (e *encoder) values(list []compiler.Named) {
	e.open('{')
	for _, named := range list {
		e.key(named.Name)
		switch v := named.Value; v.Kind {
		case compiler.Number:
			e.number(v.Number)
		case compiler.Text:
			e.text(v.Text)
		case compiler.Vector:
			e.vector(v.Vector)
		case compiler.Matrix:
			e.matrix(v.Matrix)
		}
	}
	e.close('}')
}

func (e *encoder) matrix(a matrix.Matrix) {
	rows, cols := a.Dims()
	var buf matrix.Buffer
	row := make([]float64, cols)
	e.open('[')
	for i := 0; i < rows && e.err == nil; i++ {
		clear(row)
		a.Row(i, &buf).AddTo(row, 1)
		e.item().vector(row)
	}
	e.close(']')
}
