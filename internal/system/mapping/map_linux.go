package mapping

import (
	"errors"
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Aligned maps a stretch of a file, read-only, on a huge page's border. Only then can the system
// use huge pages for a file in memory, and it does not align those by itself.
func Aligned(file *os.File, offset int64, length int) (bytes []byte, unmap func() error, err error) {
	const hugePage = 2 << 20
	room, err := unix.Mmap(-1, 0, length+hugePage, unix.PROT_NONE, unix.MAP_PRIVATE|unix.MAP_ANON)
	if err != nil {
		return nil, nil, err
	}
	bytes = room[-address(room)%hugePage:][:length:length]
	_, err = unix.MmapPtr(int(file.Fd()), offset, unsafe.Pointer(unsafe.SliceData(bytes)), uintptr(length), unix.PROT_READ, unix.MAP_SHARED|unix.MAP_FIXED)
	if err != nil {
		return nil, nil, errors.Join(err, unix.Munmap(room))
	}
	return bytes, func() error { return unix.Munmap(room) }, nil
}

func mapWhole(file *os.File) (bytes []byte, unmap func() error, err error) {
	info, err := file.Stat()
	if err != nil {
		return nil, nil, err
	}
	return Aligned(file, 0, int(info.Size()))
}
