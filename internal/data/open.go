package data

import (
	"bytes"
	"compress/bzip2"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"os"

	"github.com/klauspost/compress/gzip"

	"github.com/mgsolve/mgsolve/internal/data/source"
	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// smallestMapped is the size from which mapping a file is quicker than reading it.
const smallestMapped = 64 << 10

// ErrPipe is the failure of a loader that SparesPipes.
var ErrPipe = errors.New("this is a pipe or a device")

// open gives src a file's bytes, and returns their mapping if it made one.
func (l *Loader) open(ctx context.Context, src *source.Source, path string) (mapped []byte, err error) {
	if info, err := os.Stat(path); l.SparesPipes && err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		return nil, ErrPipe
	}
	file, err := openFile(ctx, path)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err == nil && info.IsDir() {
		err = errors.New("this is a folder, not a file")
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	if info.Mode().IsRegular() && info.Size() >= smallestMapped {
		// Where the file system cannot map, the file is read like a pipe.
		mapped, err := l.mappings.Map(file)
		if err == nil {
			src.SetMapping(mapped)
			return mapped, nil
		}
		if _, tooLarge := errors.AsType[*memory.LimitError](err); tooLarge {
			return nil, errors.Join(err, file.Close())
		}
	}
	defer func() { _ = file.Close() }() // it was only read
	stop := context.AfterFunc(ctx, func() { _ = file.Close() })
	defer stop()
	if src.Bytes, err = src.ReadAll(source.Stream{Reader: file, Inspect: checkPiped}); ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return nil, err
}

// openFile gives up when the context ends, since opening a named pipe waits for its writer.
func openFile(ctx context.Context, path string) (*os.File, error) {
	if info, err := os.Stat(path); err != nil || info.Mode().IsRegular() {
		return os.Open(path)
	}
	type opening struct {
		file *os.File
		err  error
	}
	opened := make(chan opening)
	go func() {
		file, err := os.Open(path)
		select {
		case opened <- opening{file, err}:
		case <-ctx.Done():
			_ = file.Close() // nobody is left to tell
		}
	}()
	select {
	case o := <-opened:
		return o.file, o.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func checkPiped(head []byte) error {
	if isGzip(head) || isBzip2(head) {
		return nil
	}
	return checkReadable(head)
}

func isGzip(head []byte) bool { return bytes.HasPrefix(head, []byte("\x1f\x8b")) }

func isBzip2(head []byte) bool {
	return bytes.HasPrefix(head, []byte("BZh")) && bytes.HasPrefix(head[min(4, len(head)):], []byte("1AY&SY"))
}

// decompress undoes gzip or bzip2, if the content is either.
func decompress(src *source.Source) (err error) {
	packed := bytes.NewReader(src.Bytes)
	stream := source.Stream{Packed: packed, Inspect: checkReadable}
	switch {
	case isGzip(src.Bytes):
		var expanded io.Reader
		if expanded, err = gzip.NewReader(packed); err != nil {
			return errors.New("the gzip header is cut off or damaged")
		}
		stream.Reader, stream.Size = expanded, int64(binary.LittleEndian.Uint32(src.Bytes[len(src.Bytes)-4:]))
	case isBzip2(src.Bytes):
		stream.Reader = bzip2.NewReader(packed)
	default:
		return nil
	}
	src.Bytes, err = src.ReadAll(stream)
	return err
}
