package mapping

import (
	"os"
	"path/filepath"
	"testing"
)

func TestLocateFindsOnlyMappedBytes(t *testing.T) {
	path := filepath.Join(t.TempDir(), "data")
	if err := os.WriteFile(path, []byte("0123456789"), 0o600); err != nil {
		t.Fatal(err)
	}
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	var set Set
	bytes, err := set.Map(file)
	if err != nil {
		t.Fatal(err)
	}
	if found, offset := set.Locate(bytes[3:7]); found != file || offset != 3 {
		t.Errorf("found %v at %d", found, offset)
	}
	if found, _ := set.Locate(make([]byte, 4)); found != nil {
		t.Error("found bytes of the heap")
	}
	if err := set.Unmap(bytes[5:]); err != nil {
		t.Fatal(err)
	}
	if found, _ := set.Locate(bytes); found != nil {
		t.Error("found unmapped bytes")
	}
}
