// Package syntax reads the text of .mg models: it parses them into a syntax tree, describes mistakes with their
// places, and formats them. It judges form only; meaning is the compiler's business.
//
// A tree is never changed after parsing, so it can be compiled many times and from several goroutines. Repeated
// operators and suffixes are held in flat lists, which bounds a tree's depth by the limit on nesting.
package syntax

// A File is a parsed model.
type File struct {
	Source     *Source
	Statements []*Statement
	// Mistakes are the syntax errors. The statements that hold them are marked Broken.
	Mistakes Diagnostics
}

// A Keyword starts a statement.
type Keyword string

// The statements of the language.
const (
	Let       Keyword = "let"
	Param     Keyword = "param"
	Min       Keyword = "min"
	Max       Keyword = "max"
	Objective Keyword = "objective"
	Problem   Keyword = "problem"
	SubjectTo Keyword = "subject to"
	Solve     Keyword = "solve"
	Report    Keyword = "report"
)

// A Statement is one line of a model, with its continuations. A min or a max that lists several variables is a
// statement for each.
type Statement struct {
	Span
	Keyword Keyword
	// Name is what let, param, min, max and report declare.
	Name *Name
	// Params are those of a function that let declares, and nil for any other statement.
	Params []*Name
	// Value is the expression, the domain or the template. It is nil for solve and subject to.
	// A domain without brackets, such as reals, is a *Call with no arguments.
	Value Expr
	// Constraints are those of subject to.
	Constraints []*Constraint
	// Listed marks a variable after the first of its list. Its span starts at its name.
	Listed bool
	// Options are the settings of solve.
	Options []Argument
	// Broken marks a statement with a syntax error. It has no Value, Options or Constraints; its Keyword and Name
	// are guesses, and may be missing.
	Broken bool
}

// A Constraint compares two sides, or keeps the middle one of three between the others. With loops it is a family.
type Constraint struct {
	// Span runs from the first side to the end of the last, without the name and the loops.
	Span
	// Name is nil if the constraint has none.
	Name *Name
	// Sides are two, or three for lo <= e <= hi and hi >= e >= lo.
	Sides []Expr
	// Relation stands between each side and the next: "<=", ">=" or, with two sides, "==".
	Relation Operator
	// Loops each run within those before them, as in a comprehension that is a list.
	Loops []Loop
}

// An Expr is one of *Number, *String, *Name, *Call, *List, *Comprehension, *Unary, *Chain and *Postfix,
// or, as an item of a list, *Numbers.
type Expr interface {
	// Extent returns the expression's place in its source.
	Extent() Span
}

// A Number is a numeric literal.
type Number struct {
	Span
	Value float64
}

// A String is a text literal.
type String struct {
	Span
	Value string
}

// A Name is an identifier.
type Name struct {
	Span
	Text string
}

// A Call applies a function, a domain or a template.
type Call struct {
	Span
	Function  *Name
	Arguments []Argument
}

// An Argument is a value, passed by position if Name is nil.
type Argument struct {
	Name  *Name
	Value Expr
}

// A List is a vector of numbers or a matrix of rows, in square brackets.
type List struct {
	Span
	Items []Expr
}

// Numbers stands for consecutive items of a list that are plain numbers or, if Width is not 0, rows of Width
// plain numbers. It spares long literals a node for each entry.
type Numbers struct {
	Span
	Values []float64
	Width  int
}

// A Comprehension is [Body for i in ...], with one loop or more.
type Comprehension struct {
	Span
	Body  Expr
	Loops []Loop
}

// A Loop runs a name over the entries of a vector.
type Loop struct {
	Name *Name
	Over Expr
	// Filter is the test after `if`, or nil.
	Filter Expr
}

// An Operator is a prefix or binary operator as it is written, such as "+", ".*" or "not".
type Operator string

// A Unary applies "-", "+" or "not".
type Unary struct {
	Span
	Operator Operator
	Operand  Expr
}

// A Chain applies binary operators of one precedence from left to right. Powers, which group to the right,
// ranges and comparisons have a single link.
type Chain struct {
	Span
	First Expr
	Links []Link
}

// A Link is an operator, whose place is the Span, and its right operand.
type Link struct {
	Span
	Operator Operator
	Operand  Expr
	// OperandEnd is where the operand ends, with the round brackets that its own span leaves out.
	OperandEnd int
}

// A Postfix applies transposes and subscripts from left to right.
type Postfix struct {
	Span
	Operand  Expr
	Suffixes []Suffix
}

// A Suffix is a subscript or, if it has no indices, a transpose. A nil index is ":".
type Suffix struct {
	Span
	Indices []Expr
}

// Walk calls visit for e and, wherever that returns true, for the expressions within.
// The names of functions, arguments and loops are not visited.
func Walk(e Expr, visit func(Expr) bool) {
	if e == nil || !visit(e) {
		return
	}
	switch e := e.(type) {
	case *Call:
		for _, argument := range e.Arguments {
			Walk(argument.Value, visit)
		}
	case *List:
		for _, item := range e.Items {
			Walk(item, visit)
		}
	case *Comprehension:
		Walk(e.Body, visit)
		for _, loop := range e.Loops {
			Walk(loop.Over, visit)
			Walk(loop.Filter, visit)
		}
	case *Unary:
		Walk(e.Operand, visit)
	case *Chain:
		Walk(e.First, visit)
		for _, link := range e.Links {
			Walk(link.Operand, visit)
		}
	case *Postfix:
		Walk(e.Operand, visit)
		for _, suffix := range e.Suffixes {
			for _, index := range suffix.Indices {
				Walk(index, visit)
			}
		}
	}
}

// MentionsAny reports whether an expression holds a name that passes a test.
func MentionsAny(root Expr, test func(name string) bool) (found bool) {
	Walk(root, func(e Expr) bool {
		if name, ok := e.(*Name); ok && test(name.Text) {
			found = true
		}
		return !found
	})
	return found
}

// Mentions reports whether an expression holds a name.
func Mentions(e Expr, name string) bool {
	return MentionsAny(e, func(other string) bool { return other == name })
}
