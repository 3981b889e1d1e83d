//go:build !windows

package resident

import "os"

func openShared(path string) (*os.File, error) { return os.Open(path) }
