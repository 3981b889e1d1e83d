package cli

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/certify"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/output/display"
)

type verifyCommand struct {
	modelArgument
	Answer string `arg:"" optional:"" help:"The answer's JSON file. The params that it records replace the model's."`
	JSON   bool   `name:"json" help:"Print JSON."`
	loadFlags
}

// verdict is what an answer's vectors prove.
type verdict struct {
	Verified bool     `json:"verified"`
	Value    *float64 `json:"value"`
	Lower    *float64 `json:"lower"`
	Upper    *float64 `json:"upper"`
	Gap      *float64 `json:"gap"`
	Residual *float64 `json:"residual,omitempty"`
	Proves   string   `json:"proves,omitempty"`
	Exact    string   `json:"exact,omitempty"`
	Unique   *bool    `json:"unique,omitempty"`
	text     string
}

func (c *verifyCommand) Run(p *process) error {
	if c.Expression != nil && c.Answer == "" {
		c.Model, c.Answer = "", c.Model
	}
	if c.Answer == "" {
		return errors.New("give a model and an answer: mgsolve verify MODEL ANSWER.json")
	}
	j, err := p.open(c.modelArgument, c.loadFlags, nil, false)
	if err != nil {
		return err
	}
	answers, err := await(p.ctx, func() ([]*answer.Saved, error) { return answer.ReadFile(c.Answer) })
	if err != nil {
		return err
	}
	var verdicts []verdict
	for k, saved := range answers {
		name := c.Answer
		if len(answers) > 1 {
			name = fmt.Sprintf("answer %d of %s", k+1, c.Answer)
		}
		v, err := verify(j, name, saved)
		if err != nil {
			return err
		}
		verdicts = append(verdicts, v)
	}
	return c.print(verdicts)
}

func (c *verifyCommand) print(verdicts []verdict) (err error) {
	for k := 0; k < len(verdicts) && err == nil; k++ {
		if c.JSON {
			err = sayJSON(verdicts[k])
		} else {
			err = say(strings.Repeat("\n", min(k, 1)) + verdicts[k].text)
		}
	}
	return err
}

func verify(j *job, name string, saved *answer.Saved) (verdict, error) {
	set := saved.Set()
	maps.Copy(set, j.set)
	model, _, err := j.load(set)
	if err != nil && len(saved.Params) > 0 {
		return verdict{}, errors.Join(err, fmt.Errorf("(with the params that %s records)", name))
	} else if err != nil {
		return verdict{}, err
	}
	defer model.Close()
	score, err := model.VerifyWithin(j.ctx, saved)
	if j.ctx.Err() != nil {
		return verdict{}, j.ctx.Err()
	} else if isMistake(err) {
		return verdict{}, err
	} else if err != nil {
		return verdict{}, fmt.Errorf("%s is not verified: %w", name, err)
	}
	v := verdict{Verified: true, Lower: finite(score.Lower), Upper: finite(score.Upper), Gap: finite(score.Gap()), Residual: finite(score.Residual),
		Proves: map[certify.Proof]string{certify.Infeasible: "infeasible", certify.Unbounded: "unbounded"}[score.Proof]}
	rows := [][]string{{"verified", name + ": the vectors lie in their domains and support its bounds"}}
	if v.Proves == "" {
		v.Value = finite(score.Value)
	} else {
		rows[0][1] = name + ": the certificate proves that the problem is " + v.Proves
	}
	for _, param := range slices.Sorted(maps.Keys(set)) {
		rows = append(rows, []string{"with", fmt.Sprintf("%s = %.60s", param, set[param])})
	}
	if saved.Exact != nil {
		v.Exact, rows = saved.Exact.Value.RatString(), append(rows, display.ExactRows(model.Problem(), saved.Exact.Value.Rat)...)
	} else {
		rows = append(rows, display.ScoreRows(model.Problem(), score)...)
	}
	if v.Unique = saved.Unique; v.Unique != nil {
		rows = append(rows, display.UniqueRow(*v.Unique, saved.RangesProved))
	}
	v.text = display.Table("", rows)
	return v, nil
}
