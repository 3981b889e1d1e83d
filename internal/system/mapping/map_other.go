//go:build !linux

package mapping

import (
	"os"

	"github.com/edsrzf/mmap-go"
)

func mapWhole(file *os.File) (bytes []byte, unmap func() error, err error) {
	region, err := mmap.Map(file, mmap.RDONLY, 0)
	return region, region.Unmap, err
}
