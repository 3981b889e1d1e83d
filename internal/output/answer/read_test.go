package answer

import (
	"bytes"
	"strings"
	"testing"
)

func FuzzRead(f *testing.F) {
	f.Add([]byte(`{"version":1,"lower":null,"params":{"s":"a","t":[1]},"variables":{"x":[0.5,1e-3]},"certificate":{"over":"rows","ray":[1]}}`))
	f.Add([]byte("\xef\xbb\xbf{\"variables\":{}}\n{\"variables\":{\"x\":[null]}}"))
	f.Add([]byte("\xff\xfe{\x00}\x00"))
	f.Add([]byte(`{"names":{"x":[1]},"variables":{"x":[1e999]}}`))
	f.Add([]byte(`{"variables":{"b":1,"W":[[1,2],[3,4]]},"duals":{"c":[]},"auxiliary":{"min":[],"max":[1]},"conflict":{"constraints":[{"entries":[1]}]}}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		list, err := read(bytes.NewReader(text))
		if (err == nil) != (len(list) > 0) || err != nil && strings.Contains(err.Error(), "Go struct") {
			t.Fatalf("got %d answers and the error %v", len(list), err)
		}
		for _, saved := range list {
			if len(saved.Set()) != len(saved.Params) {
				t.Error("a param is lost")
			}
			for name, vector := range saved.Vectors() {
				for _, v := range vector {
					if !Finite(v) {
						t.Errorf("%s holds %v", name, v)
					}
				}
			}
		}
	})
}
