// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Probe says why path cannot be written, and leaves nothing behind.
func Probe(path string) error {
	t, err := inspect(path)
	if err != nil || t.stream() {
		return blame(path, err)
	}
	d, err := newDraft(t.path)
	if err == nil {
		d.discard()
	}
	return blame(path, err)
}

// Write replaces the file at path by what fill writes. If anything fails, the earlier file stays.
// A link is followed, and a device or a pipe is written to as it is.
func Write(path string, fill func(io.Writer) error) error {
	t, err := inspect(path)
	if err != nil {
		return blame(path, err)
	}
	if t.stream() {
		return blame(path, writeStream(path, fill))
	}
	return blame(path, t.replace(fill))
}

// target is where a path leads, and what lies there now, if anything.
type target struct {
	path    string
	earlier fs.FileInfo
}

func (t target) stream() bool { return t.earlier != nil && !t.earlier.Mode().IsRegular() }

func inspect(path string) (target, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return inspectMissing(path)
	case err != nil:
		return target{}, err
	case info.IsDir():
		return target{}, errors.New("it is a folder")
	case !info.Mode().IsRegular():
		return target{path, info}, nil
	}
	// A rename would replace a file that its owner has made read-only.
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return target{}, err
	}
	path, err = filepath.EvalSymlinks(path)
	return target{path, info}, errors.Join(err, file.Close())
}

// inspectMissing follows a link to a file that is not there yet. Stat has already refused a loop.
func inspectMissing(path string) (target, error) {
	next, err := os.Readlink(path)
	if err != nil {
		return target{path: path}, nil
	}
	if !filepath.IsAbs(next) {
		next = filepath.Join(filepath.Dir(path), next)
	}
	return inspect(next)
}

func writeStream(path string, fill func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(fill(file), file.Close())
}

func (t target) replace(fill func(io.Writer) error) error {
	d, err := newDraft(t.path)
	if err != nil {
		return err
	}
	defer d.discard()
	if t.earlier != nil {
		_ = d.file.Chmod(t.earlier.Mode().Perm()) // some file systems have no modes
	}
	if err := fill(d.file); err != nil {
		return err
	}
	return d.publish(t.path)
}

// draft is the new content, in the target's folder. Where the system allows, it has no
// name until it is whole, so that a killed process leaves nothing behind.
type draft struct {
	file  *os.File
	name  string
	named bool
}

func newDraft(path string) (*draft, error) {
	folder := filepath.Dir(path)
	d := &draft{name: filepath.Join(folder, ".mgsolve-"+rand.Text()[:10])}
	if d.file = openNameless(folder); d.file != nil {
		return d, nil
	}
	file, err := os.OpenFile(d.name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrNotExist) {
		err = fmt.Errorf("there is no folder %s", folder)
	}
	d.file, d.named = file, true
	return d, err
}

func (d *draft) publish(path string) error {
	if err := d.file.Sync(); err != nil {
		return err
	}
	if !d.named {
		if err := giveName(d.file, d.name); err != nil {
			return err
		}
		d.named = true
	}
	if err := d.file.Close(); err != nil {
		return err
	}
	return os.Rename(d.name, path)
}

// discard is harmless after publish, which has closed the file and taken its name away.
func (d *draft) discard() {
	_ = d.file.Close()
	if d.named {
		_ = os.Remove(d.name)
	}
}

// blame names the user's path, and not the draft's.
func blame(path string, err error) error {
	if err == nil {
		return nil
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
