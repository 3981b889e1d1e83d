package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// Stream is content whose size is known for certain only at its end.
type Stream struct {
	io.Reader
	// Packed is what Reader expands, if anything. How fast it drains foretells the size.
	Packed *bytes.Reader
	// Size is what the file claims. It is only a hint.
	Size int64
	// Inspect, if set, may refuse the content by its start.
	Inspect func(head []byte) error
}

const (
	streamStep = 1 << 20
	// fairSample is how much is expanded before the rate so far is trusted to refuse the rest.
	fairSample = 64 << 20
	// mostExpansion is the highest ratio that deflate can reach.
	mostExpansion = 1032
)

// ReadAll reads a stream into borrowed memory. It refuses one that is on course to pass the limit
// without waiting until it does.
func (s *Source) ReadAll(stream Stream) ([]byte, error) {
	var content []byte
	for room := s.Left(); ; {
		if err := s.Err(); err != nil {
			return nil, err
		}
		if len(content) == cap(content) {
			larger, err := s.grow(content, stream.nextSize(len(content), s.Left()))
			if err != nil {
				return nil, err
			}
			content = larger
		}
		before := len(content)
		n, err := stream.Read(content[before:min(cap(content), before+streamStep)])
		content = content[:before+n]
		switch {
		case err == io.EOF:
			return content, nil
		case errors.Is(err, io.ErrUnexpectedEOF):
			return nil, errors.New("the compressed data ends early: the file is cut off")
		case err != nil && stream.Packed != nil:
			return nil, fmt.Errorf("the compressed data is damaged: %w", err)
		case err != nil:
			return nil, err
		}
		if stream.Inspect != nil && before < streamStep && len(content) >= streamStep {
			if err := stream.Inspect(content); err != nil {
				return nil, err
			}
		}
		if foretold := stream.foretell(len(content)); len(content) >= fairSample && foretold > room {
			return nil, s.Borrow(foretold, "the expanded file, to judge by its first "+memory.Size(float64(len(content)))+",")
		}
	}
}

// foretell returns the whole size if the rest expands as the first bytes did, or 0 if that is unknown.
func (stream Stream) foretell(read int) float64 {
	if stream.Packed == nil {
		return 0
	}
	whole := float64(stream.Packed.Size())
	return float64(read) * whole / max(1, whole-float64(stream.Packed.Len()))
}

// nextSize returns the room to make for a stream of which some bytes have been read.
func (stream Stream) nextSize(read int, left float64) int {
	const spare = 512 // lets the last read find the end
	credible := stream.Packed != nil && 0 <= stream.Size && stream.Size <= mostExpansion*stream.Packed.Size()
	if read == 0 && credible && float64(stream.Size+spare) <= left {
		return int(stream.Size + spare)
	}
	wanted := 2 * float64(read)
	if read >= fairSample {
		wanted = max(1.25*float64(read), 1.05*stream.foretell(read))
	}
	return max(read+8*spare, int(min(wanted, left)))
}

func (s *Source) grow(content []byte, size int) ([]byte, error) {
	if err := s.Borrow(float64(size), "the file's content"); err != nil {
		return nil, err
	}
	s.Return(float64(cap(content)))
	return append(memory.Make[byte](size)[:0], content...), nil
}
