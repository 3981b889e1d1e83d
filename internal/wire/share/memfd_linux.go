package share

import (
	"os"

	"golang.org/x/sys/unix"

	"github.com/mgsolve/mgsolve/internal/system/mapping"
)

func memoryFile() (*os.File, error) {
	descriptor, err := unix.MemfdCreate("mgsolve", unix.MFD_CLOEXEC)
	if err != nil {
		return diskFile() // a sandbox may forbid the call
	}
	return os.NewFile(uintptr(descriptor), "shared memory"), nil
}

// useHugePages backs a stretch of a memory file with huge pages before it is written, and may lengthen the file.
// Writing, mapping and freeing it is then several times quicker. If the system will not, the pages stay small.
func useHugePages(file *os.File, offset, length int) {
	const hugePage = 2 << 20
	if length < hugePage/8 {
		return
	}
	length = (length + hugePage - 1) / hugePage * hugePage
	for end := offset + hugePage; end <= offset+length; end += hugePage { // only a stretch that has a page can be collapsed
		if _, err := file.WriteAt([]byte{0}, int64(end-1)); err != nil {
			return
		}
	}
	view, unmap, err := mapping.Aligned(file, int64(offset), length)
	if err != nil {
		return
	}
	for tries := 3; tries > 0 && unix.Madvise(view, unix.MADV_COLLAPSE) == unix.EAGAIN; {
		tries-- // a page was busy for a moment
	}
	_ = unmap()
}
