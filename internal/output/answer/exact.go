package answer

import (
	"encoding/json"
	"errors"
	"math/big"

	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/rational"
)

// Exact is an optimum in fractions.
type Exact struct {
	Value     *big.Rat
	Variables map[string][]*big.Rat
}

// ExactCertificate proves in fractions that a program has no optimum. An infeasible one has weights for its
// rows as the Ray, and no X. An unbounded one has a feasible X, and a Ray over its columns.
type ExactCertificate struct{ Ray, X []*big.Rat }

// Ranges has, for each player, every strategy's least and greatest probability over all equilibria.
type Ranges struct {
	Of     map[string][][2]float64
	Unique bool
	// Proved is false where differences as small as the data's rounding errors were taken for ties.
	Proved bool
}

// Fraction is a JSON string such as "-3/5".
type Fraction struct{ *big.Rat }

// UnmarshalJSON implements json.Unmarshaler.
func (f *Fraction) UnmarshalJSON(raw []byte) (err error) {
	var text string
	if json.Unmarshal(raw, &text) != nil {
		return errors.New(`an exact number must be a string, such as "-3/5"`)
	}
	f.Rat, err = rational.Parse(text)
	return err
}

// Fractions is a list of them.
type Fractions []*big.Rat

// UnmarshalJSON implements json.Unmarshaler.
func (f *Fractions) UnmarshalJSON(raw []byte) error {
	var list []Fraction
	err := json.Unmarshal(raw, &list)
	*f = make(Fractions, len(list))
	for k, entry := range list {
		(*f)[k] = entry.Rat
	}
	return err
}

// Further is what an answer file claims beyond its float64 point. A part that is missing is nil.
type Further struct {
	Exact *struct {
		Value     Fraction             `json:"value"`
		Variables map[string]Fractions `json:"variables"`
	} `json:"exact"`
	ExactCertificate *struct {
		Ray Fractions `json:"ray"`
		X   Fractions `json:"x"`
	} `json:"exact_certificate"`
	Ranges       map[string][]Vector `json:"ranges"`
	Unique       *bool               `json:"unique"`
	RangesProved bool                `json:"ranges_proved"`
	Select       string              `json:"select"`
}

func (a *Answer) writeFurther(e *encoder) {
	if a.Exact != nil {
		e.key("exact").open('{')
		e.key("value").text(a.Exact.Value.RatString())
		e.key("variables").open('{')
		for _, v := range a.Variables {
			e.key(v.Name).fractions(a.Exact.Variables[v.Name])
		}
		e.close('}')
		e.close('}')
	}
	if c := a.ExactCertificate; c != nil {
		e.key("exact_certificate").open('{')
		if e.key("ray").fractions(c.Ray); c.X != nil {
			e.key("x").fractions(c.X)
		}
		e.close('}')
	}
	if a.Ranges != nil {
		e.key("ranges").ranges(a.Variables, a.Ranges)
		e.key("unique").truth(a.Ranges.Unique)
		e.key("ranges_proved").truth(a.Ranges.Proved)
	}
	if a.Selected != "" {
		e.key("select").text(a.Selected)
	}
}

func (e *encoder) fractions(list []*big.Rat) {
	e.open('[')
	for _, r := range list {
		e.item().text(r.RatString())
	}
	e.close(']')
}

func (e *encoder) ranges(players []compiler.Variable, r *Ranges) {
	e.open('{')
	for _, v := range players {
		e.key(v.Name).open('[')
		for _, ends := range r.Of[v.Name] {
			e.item().vector(ends[:])
		}
		e.close(']')
	}
	e.close('}')
}

func (e *encoder) truth(holds bool) {
	e.buf = append(e.buf, map[bool]string{false: "false", true: "true"}[holds]...)
}
