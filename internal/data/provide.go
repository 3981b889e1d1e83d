package data

import "path/filepath"

// Provide has the loader hold content that comes from no file, and returns the path that loads it.
func (l *Loader) Provide(name string, content Content) (path string) {
	path = "/<provided>/" + name
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	l.lock.Lock()
	defer l.lock.Unlock()
	l.loaded[request{path, new(Options).key()}] = &File{Content: content}
	return path
}
