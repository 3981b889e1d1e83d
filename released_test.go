package mgsolve_test

import (
	"flag"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

var release = flag.Bool("release", false, "add today's exported names to those that are promised")

const promisedNames = "testdata/exported.txt"

// exportedNames has each public package's names, with the fields and methods of its types.
func exportedNames(t *testing.T) map[string]bool {
	t.Helper()
	const module = "github.com/mgsolve/mgsolve"
	listing, err := exec.Command("go", "list", "-export", "-deps", "-f", `{{if ne .Name "main"}}{{.ImportPath}}={{.Export}}{{end}}`, "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	files := map[string]string{}
	for line := range strings.Lines(string(listing)) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), "=")
		files[path] = file
	}
	packages := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(files[path]) })
	names := map[string]bool{}
	for path, file := range files {
		if file == "" || !strings.HasPrefix(path, module) || strings.Contains(path, "/internal/") {
			continue
		}
		pkg, err := packages.Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(name); object.Exported() {
				whole := "mgsolve" + strings.TrimPrefix(path, module) + "." + name
				names[whole] = true
				for _, member := range members(object) {
					names[whole+"."+member] = true
				}
			}
		}
	}
	return names
}

func members(object types.Object) (names []string) {
	if _, isType := object.(*types.TypeName); !isType {
		return nil
	}
	for _, receiver := range []types.Type{object.Type(), types.NewPointer(object.Type())} {
		for method := range types.NewMethodSet(receiver).Methods() {
			names = append(names, method.Obj().Name())
		}
	}
	if fields, ok := object.Type().Underlying().(*types.Struct); ok {
		for field := range fields.Fields() {
			names = append(names, field.Name())
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return !token.IsExported(name) })
}

func TestReleasedNamesAreStillExported(t *testing.T) {
	promised, err := os.ReadFile(promisedNames)
	if err != nil {
		t.Fatal(err)
	}
	names := exportedNames(t)
	for name := range strings.FieldsSeq(string(promised)) {
		if !names[name] {
			t.Errorf("%s was released, and is gone", name)
		}
	}
	if *release && !t.Failed() {
		if err := os.WriteFile(promisedNames, []byte(strings.Join(slices.Sorted(maps.Keys(names)), "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}
