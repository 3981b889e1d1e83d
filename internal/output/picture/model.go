package picture

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"

	"github.com/mgsolve/mgsolve/internal/model/compiler"
	"github.com/mgsolve/mgsolve/internal/output/answer"
	"github.com/mgsolve/mgsolve/internal/output/display"
	"github.com/mgsolve/mgsolve/internal/output/plain"
)

// variables gives each vector and matrix a panel, and the numbers one together.
func variables(list []compiler.Variable) (panels []*panel) {
	var numbers compiler.Variable
	for _, v := range list {
		switch {
		case len(v.Values) == 1 && (v.Number || len(list) > 2):
			numbers.Names, numbers.Values = append(numbers.Names, v.Name), append(numbers.Values, v.Values[0])
		case v.Cols > 0:
			panels = append(panels, heatMap(v))
		default:
			panels = append(panels, vector(v, len(panels)))
		}
	}
	if numbers.Values != nil {
		numbers.Name = "single numbers"
		panels = append(panels, figures(numbers, "value", len(panels)))
	}
	return panels
}

// prices gives each long constraint that has a price a panel, and the short ones one together.
func prices(constraints []compiler.Constraint) (panels []*panel) {
	const short, shade = 6, 4
	together := compiler.Variable{Name: "prices of the constraints"}
	for _, c := range constraints {
		_, priced := display.Largest(c.Values, 1)
		own := c.Variable
		own.Name = "prices of " + plain.Clip(cmp.Or(c.Name, c.Excerpt()), 42)
		switch {
		case len(c.Values) == 1 && c.Label == nil:
			together.Names, together.Values = append(together.Names, cmp.Or(c.Name, c.Excerpt())), append(together.Values, c.Values[0])
		case priced == 0:
		case len(c.Values) <= short:
			for _, k := range c.Nonzeros() {
				together.Names = append(together.Names, fmt.Sprintf("%s [%s]", plain.Clip(cmp.Or(c.Name, c.Excerpt()), 16), c.Place(k)))
				together.Values = append(together.Values, c.Values[k])
			}
		case c.Cols > 0:
			panels = append(panels, heatMap(own))
		default:
			if c.Label != nil && len(c.Values) <= mostBars {
				own.Names = nil
				for k := range c.Values {
					own.Names = append(own.Names, c.Label(k))
				}
			}
			panels = append(panels, vector(own, shade))
		}
	}
	if _, priced := display.Largest(together.Values, 1); priced > 0 {
		panels = slices.Insert(panels, 0, figures(together, "the value's slope in the right-hand side", shade))
	}
	return panels
}

// figures draws numbers that have no common unit, so each bar is labelled with its own.
func figures(v compiler.Variable, quantity string, shade int) *panel {
	if len(v.Values) > mostBars {
		return vector(v, shade)
	}
	p := namedBars(v.Name, quantity, v.Names, v.Values, shade)
	var marks plotter.XYLabels
	for k, value := range v.Values {
		marks.XYs, marks.Labels = append(marks.XYs, plotter.XY{X: max(value, 0), Y: -float64(k)}), append(marks.Labels, " "+display.Number(value, 4))
	}
	if labels, err := plotter.NewLabels(marks); err == nil {
		for k := range labels.TextStyle {
			labels.TextStyle[k].Font, labels.TextStyle[k].Color, labels.TextStyle[k].YAlign = face(8.5), ink(), draw.YCenter
		}
		p.Add(labels)
	}
	if spare := float64(4-len(v.Values)) / 2; spare > 0 { // or else one bar would fill the panel
		p.Y.Min, p.Y.Max = p.Y.Min-spare, p.Y.Max+spare
	}
	return p
}

// noOptimum draws what the conflict's constraints weigh in its proof, or the direction in which the variables run off.
func noOptimum(a *answer.Answer) []*panel {
	if a.Conflict == nil {
		directions := slices.Clone(a.Runaway)
		for k := range directions {
			directions[k].Name, directions[k].Chances = "the direction of "+directions[k].Name, false
		}
		return variables(directions)
	}
	weights := compiler.Variable{Name: "the constraints that conflict"}
	for _, c := range a.Conflict.Constraints {
		weights.Names, weights.Values = append(weights.Names, c.Title()), append(weights.Values, floats.Sum(c.Values))
	}
	floats.Scale(1/floats.Max(weights.Values), weights.Values)
	return []*panel{figures(weights, "weight in the sum that cannot hold", 1)}
}
