package data

import (
	"context"
	"errors"
	"math"
	"os"
	"reflect"
	"strings"

	"github.com/mgsolve/mgsolve/internal/data/content"
	"github.com/mgsolve/mgsolve/internal/data/gambit"
	"github.com/mgsolve/mgsolve/internal/data/mps"
	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/rational"
)

// Some readers do arithmetic, whose rounding errors an exact answer must not inherit. Few runs want one,
// so those read the file a second time, in fractions.

// ExactPayoff returns the sequence form of a tree that the loader has read.
func (l *Loader) ExactPayoff(ctx context.Context, tree *Tree) (payoff rational.Matrix, err error) {
	path, _ := l.origin(tree)
	err = l.reread(ctx, path, tree, func(src *source.Source) (err error) {
		payoff, err = gambit.ExactPayoff(src)
		return err
	})
	return payoff, err
}

// ExactRanges returns, by row, the limits of a program that are sums of the file's numbers.
func (l *Loader) ExactRanges(ctx context.Context, program *Program) (limits map[int]rational.Interval, err error) {
	path, file := l.origin(program)
	if file != nil && !strings.HasPrefix(file.Account, "MPS") || !isPlain(path) && !hasRanges(program) {
		return nil, nil
	}
	err = l.reread(ctx, path, program, func(src *source.Source) (err error) {
		limits, err = mps.ExactRanges(src)
		return err
	})
	return limits, err
}

func hasRanges(program *Program) bool {
	for i, lower := range program.RowLower {
		if width := program.RowUpper[i] - lower; width > 0 && !math.IsInf(width, 1) {
			return true
		}
	}
	return false
}

func isPlain(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

func (l *Loader) origin(loaded content.Content) (string, *File) {
	l.lock.Lock()
	defer l.lock.Unlock()
	for key, file := range l.loaded {
		if file.Content == loaded {
			return key.path, file
		}
	}
	return "", nil
}

// reread hands on a file's text, once it has seen that the file still holds what was loaded.
func (l *Loader) reread(ctx context.Context, path string, loaded content.Content, use func(*source.Source) error) error {
	if !isPlain(path) {
		return locate(path, errors.New("an exact answer reads this file twice, so it must be one plain file that stays in place, and no pipe"))
	}
	src := source.New(ctx, l.budget, nil)
	mapped, err := l.open(ctx, src, path)
	if err == nil {
		whole := func(src *source.Source) (*File, error) { return read(src, path, Options{}) }
		if file, unread := readMapped(src, whole); unread == nil && reflect.DeepEqual(file.Content, loaded) {
			err = use(src)
		} else {
			err = errors.Join(errors.New("an exact answer reads this file twice, the second time without options, and the two readings differ"), unread)
		}
	}
	src.Finish(true)
	if err = errors.Join(err, l.mappings.Unmap(mapped)); err != nil {
		return locate(path, err)
	}
	return nil
}
