package source

import (
	"bytes"
	"sync/atomic"

	"github.com/mgsolve/mgsolve/internal/system/parallel"
)

// chunkSize is small enough for even loads and a prompt stop, and large enough to make a chunk's overhead nothing.
const chunkSize = 2 << 20

// Chunk is a run of whole lines, Bytes[Lo:Hi].
type Chunk struct{ Index, Lo, Hi int }

// Chunks cuts the text from an offset on into pieces for Each.
func (s *Source) Chunks(from int) []Chunk {
	var chunks []Chunk
	for from < len(s.Bytes) {
		end := NextLine(s.Bytes, min(from+chunkSize, len(s.Bytes)))
		chunks = append(chunks, Chunk{len(chunks), from, end})
		s.passOver(from, end)
		from = end
	}
	return chunks
}

// CountLines returns how many lines a chunk has.
func (s *Source) CountLines(c Chunk) int { return 1 + bytes.Count(s.Bytes[c.Lo:c.Hi-1], []byte{'\n'}) }

// Each reads chunks on all threads. It returns their results in order, or the error of the earliest that fails.
func Each[T any](s *Source, chunks []Chunk, read func(Chunk) (T, error)) ([]T, error) {
	results := make([]T, len(chunks))
	return results, s.Spread(len(chunks), func(k int) (err error) {
		results[k], err = read(chunks[k])
		s.forget(s.Bytes[chunks[k].Lo:chunks[k].Hi])
		return err
	})
}

// survey is Each for a pass that another will follow.
func survey[T any](s *Source, chunks []Chunk, look func(Chunk) T) ([]T, error) {
	results := make([]T, len(chunks))
	return results, s.Spread(len(chunks), func(k int) error {
		results[k] = look(chunks[k])
		s.passOver(chunks[k].Lo, chunks[k].Hi)
		return nil
	})
}

// Spread runs tasks on all threads, and returns the error of the earliest that fails.
// Those after a failed one, or after cancellation, may be left out.
func (s *Source) Spread(tasks int, do func(task int) error) error {
	errs := make([]error, tasks)
	var failed atomic.Int64
	failed.Store(int64(tasks))
	parallel.Run(tasks, func(k int) {
		if int64(k) > failed.Load() {
			return
		}
		if errs[k] = s.Err(); errs[k] == nil {
			errs[k] = do(k)
		}
		if errs[k] != nil {
			failed.Store(int64(k))
		}
	})
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// Slots shares out an array among chunks before they are parsed: chunk k may fill the places from
// Slots[k] up to Slots[k+1]. So parsing writes straight into the result, with no copy to join.
type Slots []int

// Slots gives each chunk room for as many items as it can hold at most.
func (s *Source) Slots(chunks []Chunk, most func(Chunk) int) (Slots, error) {
	counts, err := survey(s, chunks, most)
	return NewSlots(counts), err
}

// NewSlots gives each chunk room for its count of items.
func NewSlots(counts []int) Slots {
	slots := make(Slots, len(counts)+1)
	for k, count := range counts {
		slots[k+1] = slots[k] + count
	}
	return slots
}

// Total returns the room of all chunks.
func (s Slots) Total() int { return s[len(s)-1] }

// Pack closes the gaps that chunks left by using less than their room. Each item takes width elements.
func Pack[T any](elements []T, width int, slots Slots, used []int) []T {
	end := 0
	for k, count := range used {
		if from := slots[k] * width; from != end {
			copy(elements[end:], elements[from:from+count*width])
		}
		end += count * width
	}
	return elements[:end]
}
