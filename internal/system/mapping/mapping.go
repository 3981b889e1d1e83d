// Package mapping keeps read-only memory mappings of files, and finds the file behind a
// slice, so that a matrix which lies in a file reaches the plugin without a copy.
package mapping

import (
	"errors"
	"os"
	"sync"
	"unsafe"

	"github.com/mgsolve/mgsolve/internal/system/memory"
)

// Set owns mappings. The zero value is empty and ready; it is safe for concurrent use.
type Set struct {
	lock  sync.Mutex
	files []mapped
}

type mapped struct {
	file  *os.File
	bytes []byte
	unmap func() error
}

// Map maps the whole of an open, regular, non-empty file, and on success takes the file
// over. The bytes are valid until Unmap or Close.
func (s *Set) Map(file *os.File) ([]byte, error) {
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if err := memory.CheckMapping(float64(info.Size()), "the data"); err != nil {
		return nil, err
	}
	bytes, unmap, err := mapWhole(file)
	if err != nil {
		return nil, err
	}
	s.lock.Lock()
	defer s.lock.Unlock()
	s.files = append(s.files, mapped{file, bytes, unmap})
	return bytes, nil
}

// Locate returns the file that holds b and b's offset in it, or nil if b is not mapped here.
func (s *Set) Locate(b []byte) (*os.File, int64) {
	if s == nil {
		return nil, 0
	}
	s.lock.Lock()
	defer s.lock.Unlock()
	for _, m := range s.files {
		if offset, ok := m.offsetOf(b); ok {
			return m.file, offset
		}
	}
	return nil, 0
}

// Unmap ends the mapping that holds b, and closes its file.
func (s *Set) Unmap(b []byte) error {
	s.lock.Lock()
	defer s.lock.Unlock()
	for k, m := range s.files {
		if _, ok := m.offsetOf(b); ok {
			s.files = append(s.files[:k], s.files[k+1:]...)
			return m.close()
		}
	}
	return nil
}

// Close ends every mapping.
func (s *Set) Close() error {
	s.lock.Lock()
	defer s.lock.Unlock()
	var err error
	for _, m := range s.files {
		err = errors.Join(err, m.close())
	}
	s.files = nil
	return err
}

func (m mapped) offsetOf(b []byte) (int64, bool) {
	offset := int64(address(b) - address(m.bytes))
	return offset, len(b) > 0 && offset >= 0 && offset+int64(len(b)) <= int64(len(m.bytes))
}

func (m mapped) close() error { return errors.Join(m.unmap(), m.file.Close()) }

func address(b []byte) uintptr { return uintptr(unsafe.Pointer(unsafe.SliceData(b))) }
