package mapping

import (
	"os"
	"path/filepath"
	"testing"
)

func TestAStretchIsMappedOnAHugePagesBorder(t *testing.T) {
	const offset = 64 << 10 // a whole number of pages anywhere
	path := filepath.Join(t.TempDir(), "f")
	if err := os.WriteFile(path, append(make([]byte, offset), "stretch"...), 0o600); err != nil {
		t.Fatal(err)
	}
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	bytes, unmap, err := Aligned(file, offset, len("stretch"))
	if err != nil {
		t.Fatal(err)
	}
	if string(bytes) != "stretch" || address(bytes)%(2<<20) != 0 {
		t.Errorf("got %q at %#x", bytes, address(bytes))
	}
	if err := unmap(); err != nil {
		t.Error(err)
	}
}
