package data

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/system/memory"
	"github.com/mgsolve/mgsolve/runtime/matrix"
)

// isPattern reports whether a path has a star, and is not the name of a file.
func isPattern(path string) bool {
	_, err := os.Lstat(path)
	return err != nil && strings.Contains(path, "*")
}

// Paths returns the files that load would read for a path, in order. They need not exist.
func Paths(path string) []string {
	if !isPattern(path) {
		return []string{path}
	}
	paths, _ := matching(path)
	return paths
}

// matching returns the files that a pattern stands for, in order. Only its stars are special.
func matching(pattern string) ([]string, error) {
	paths, err := filepath.Glob(strings.NewReplacer("[", "[[]", "?", "[?]").Replace(pattern))
	// As in a shell, a star does not start a hidden name.
	paths = slices.DeleteFunc(paths, func(path string) bool { return filepath.Base(path)[0] == '.' && filepath.Base(pattern)[0] != '.' })
	if err != nil || len(paths) == 0 {
		return nil, errors.New("no file matches")
	}
	slices.SortStableFunc(paths, compareNaturally)
	return paths, nil
}

// compareNaturally orders names with each run of digits counted as a number.
func compareNaturally(a, b string) int {
	const digits = "0123456789"
	for a != "" && b != "" {
		restA, restB := strings.TrimLeft(a, digits), strings.TrimLeft(b, digits)
		x, y := strings.TrimLeft(a[:len(a)-len(restA)], "0"), strings.TrimLeft(b[:len(b)-len(restB)], "0")
		if restA == a || restB == b {
			x, y, restA, restB = a[:1], b[:1], a[1:], b[1:]
		}
		if order := cmp.Or(len(x)-len(y), strings.Compare(x, y)); order != 0 {
			return order
		}
		a, b = restA, restB
	}
	return len(a) - len(b)
}

// loadStack stacks files, and also returns the first one's account. Each is let go once the stack has been made.
func (l *Loader) loadStack(ctx context.Context, paths []string, options Options) (file *File, first string, err error) {
	partial := NewLoader(l.budget, nil)
	partial.SparesPipes = l.SparesPipes
	defer func() { err = errors.Join(err, partial.Close()) }()
	s := stack{src: source.New(ctx, l.budget, nil)}
	for _, path := range paths {
		part, err := partial.load(ctx, path, options)
		if err == nil {
			err = s.add(path, part)
		}
		if err != nil {
			return nil, "", locate(path, err)
		}
	}
	file, err = s.result()
	kept, _ := s.src.Finish(err != nil)
	l.reserved += kept
	return file, s.accounts[0], err
}

// stack collects arrays that go one below the other.
type stack struct {
	src             *source.Source
	parts           []*Array
	flaws           []error
	names, accounts []string
}

func (s *stack) add(path string, file *File) error {
	part := content.ArrayOf(file.Content)
	if part == nil {
		return errors.New("only tables, matrices and vectors can be stacked")
	}
	s.parts, s.names, s.accounts = append(s.parts, part), append(s.names, filepath.Base(path)), append(s.accounts, file.Account)
	first := s.parts[0]
	_, cols := part.Matrix.Dims()
	switch _, firstCols := first.Matrix.Dims(); {
	case cols != firstCols && part.Labels != nil:
		return fmt.Errorf("it has %s, and %s has %d; set the width of all with cols", source.Plural(cols, "column"), s.names[0], firstCols)
	case cols != firstCols:
		return fmt.Errorf("it has %s, and %s has %d", source.Plural(cols, "column"), s.names[0], firstCols)
	case !slices.Equal(part.ColNames, first.ColNames):
		return fmt.Errorf("its columns are not named as those of %s are; choose them, in order, with columns", s.names[0])
	case (part.RowNames == nil) != (first.RowNames == nil):
		return fmt.Errorf("only one of it and %s has names for its rows; load with row_names = true or false", s.names[0])
	case part.FromZero != first.FromZero:
		return fmt.Errorf("only one of it and %s has a feature 0, so their columns may not line up; join them into one file", s.names[0])
	case (part.Labels == nil) != (first.Labels == nil):
		return fmt.Errorf("only one of it and %s has labels", s.names[0])
	}
	for k, code := range part.Codes[:min(len(part.Codes), len(first.Codes))] {
		if others := first.Codes[k].Values; code.Values != others {
			return fmt.Errorf("its column %s has the values %s, and that of %s has %s; the labels of a stack need the same two in every file",
				code.Column, source.QuoteAll(code.Values[:]), s.names[0], source.QuoteAll(others[:]))
		}
	}
	if table, ok := file.Content.(*Mixed); ok {
		s.flaws = append(s.flaws, make([]error, cols-len(s.flaws))...)
		for j, flaw := range table.Flaws {
			s.flaws[j] = cmp.Or(s.flaws[j], flaw)
		}
	}
	return nil
}

func (s *stack) result() (file *File, err error) {
	whole := Array{Vector: true, ColNames: s.parts[0].ColNames, FromZero: s.parts[0].FromZero, Codes: s.parts[0].Codes}
	_, cols := s.parts[0].Matrix.Dims()
	rows, stored, sparse := 0, 0, s.flaws == nil
	for _, part := range s.parts {
		height, _ := part.Matrix.Dims()
		rows, stored, sparse = rows+height, stored+int(part.Matrix.Stored()), sparse && matrix.IsSparse(part.Matrix)
		whole.Vector, whole.MaxAbs = whole.Vector && part.Vector, max(whole.MaxAbs, part.MaxAbs)
		whole.RowNames, whole.Labels = append(whole.RowNames, part.RowNames...), append(whole.Labels, part.Labels...)
	}
	if err := source.CheckShape(rows, cols); err != nil {
		return nil, err
	}
	if sparse {
		whole.Matrix, err = s.joinSparse(rows, cols, stored)
	} else {
		whole.Matrix, err = s.joinDense(rows, cols)
	}
	if err != nil {
		return nil, err
	}
	file = &File{Content: &whole, Account: stackAccount(s.names, rows, cols, s.accounts[0])}
	if s.flaws != nil {
		file.Content = &Mixed{Array: whole, Flaws: s.flaws}
	}
	return file, nil
}

// eachRow visits the rows of all parts, numbered as in the stack.
func (s *stack) eachRow(visit func(i int, row matrix.Line)) error {
	var buf matrix.Buffer
	i := 0
	for _, part := range s.parts {
		height, _ := part.Matrix.Dims()
		for k := range height {
			visit(i+k, part.Matrix.Row(k, &buf))
		}
		if i += height; s.src.Err() != nil {
			break
		}
	}
	return s.src.Err()
}

func (s *stack) joinDense(rows, cols int) (*matrix.Dense, error) {
	a, err := s.src.NewDense(rows, cols)
	if err != nil {
		return nil, err
	}
	return a, s.eachRow(func(i int, row matrix.Line) {
		target := a.RowView(i)
		for k, v := range row.Value {
			target[row.Position(k)] = v
		}
	})
}

func (s *stack) joinSparse(rows, cols, stored int) (*matrix.Sparse, error) {
	if err := cmp.Or(s.src.KeepSparseShape(rows, cols), s.src.Keep(12*float64(stored), "the stack of files")); err != nil {
		return nil, err
	}
	a := &matrix.Sparse{Rows: rows, Cols: cols, Start: make([]int, rows+1), Index: memory.Make[int32](stored), Value: memory.Make[float64](stored)}
	return a, s.eachRow(func(i int, row matrix.Line) {
		copy(a.Index[a.Start[i]:], row.Index)
		a.Start[i+1] = a.Start[i] + copy(a.Value[a.Start[i]:], row.Value)
	})
}

func stackAccount(paths []string, rows, cols int, first string) string {
	return fmt.Sprintf("%s stacked, %s to %s, %d x %d; the first is %s",
		source.Plural(len(paths), "file"), filepath.Base(paths[0]), filepath.Base(paths[len(paths)-1]), rows, cols, first)
}
