// Package resident is `mgsolve serve`: it reads a JSON request a line, and writes a reply a line. docs/serve.md has the protocol.
package resident

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"time"

	"github.com/mgsolve/mgsolve/internal/engine"
	"github.com/mgsolve/mgsolve/internal/host"
	"github.com/mgsolve/mgsolve/internal/model/syntax"
)

// Config has the command's flags.
type Config struct {
	// Attached takes the end of the input for the end of the caller, who then needs no more replies.
	Attached   bool
	PluginDirs []string
}

const (
	longestLine = 256 << 20
	// idleTime is the pause after which the last requests' garbage goes back to the system.
	idleTime = time.Second
)

type server struct {
	config Config
	// threads and home are what each request starts from.
	threads int
	home    string
	host    *host.Host
	folders []string

	lastText string
	lastTree *syntax.File
}

// Serve answers requests in their order, until the input or the context ends. The program must call host.ServeChild.
func Serve(ctx context.Context, in io.Reader, out io.Writer, config Config) error {
	s := &server{config: config, threads: runtime.GOMAXPROCS(0)}
	s.home, _ = os.Getwd() // without one, only relative paths fail
	if err := s.useFolders(ctx, nil); err != nil {
		return err
	}
	defer func() { s.host.Wait() }()
	work, abandon := context.WithCancel(ctx)
	defer abandon()
	lines, answered := make(chan line), make(chan struct{}, 1)
	go func() {
		defer close(lines)
		if readLines(work, in, lines, answered); config.Attached {
			abandon()
		}
	}()
	idle := time.AfterFunc(idleTime, debug.FreeOSMemory)
	defer idle.Stop()
	for idle.Stop(); work.Err() == nil; {
		select {
		case <-work.Done():
		case next, open := <-lines:
			if !open {
				return ctx.Err()
			}
			idle.Stop()
			if err := s.reply(work, next).write(out); err != nil && work.Err() == nil {
				return fmt.Errorf("cannot write to standard output: %w", err)
			}
			idle.Reset(idleTime)
			select {
			case answered <- struct{}{}:
			default:
			}
		}
	}
	return ctx.Err()
}

// useFolders keeps the host, and so the plugin's process, for as long as requests ask for the same plugins.
func (s *server) useFolders(ctx context.Context, more []string) error {
	folders, err := host.Folders(slices.Concat(absolute("", more), absolute(s.home, s.config.PluginDirs)))
	if err != nil || s.host != nil && slices.Equal(folders, s.folders) {
		return err
	}
	if s.host != nil {
		s.host.Wait()
	}
	builtIn := engine.BuiltIn()
	s.host, s.folders = host.New(host.Config{BuiltIn: builtIn, Respawn: true, Folders: folders}), folders
	s.host.AwaitStart(ctx, builtIn[0].Name) // only now is its socket's folder gone, which a kill would leave
	return nil
}

// line is a request's text, or why it could not be read.
type line struct {
	text []byte
	err  error
}

// readLines gives a quick request time to be answered before it reads on. A read blocks its
// thread, and to wake another for the request would take longer than a small game does.
func readLines(ctx context.Context, in io.Reader, lines chan<- line, answered <-chan struct{}) {
	const quick = 20 * time.Millisecond
	reader := bufio.NewReaderSize(in, 64<<10)
	for more := true; more; {
		var next line
		if next, more = readLine(reader, longestLine); len(next.text) == 0 && next.err == nil {
			continue
		}
		select {
		case lines <- next:
		case <-ctx.Done():
			return
		}
		if len(answered) > 0 { // of a request that was not quick
			<-answered
		}
		select {
		case <-answered:
		case <-time.After(quick):
		}
	}
}

// readLine passes over the rest of a line that is too long, so that the next reply still fits the next request.
func readLine(reader *bufio.Reader, longest int) (next line, more bool) {
	for {
		part, err := reader.ReadSlice('\n')
		if next.err == nil && len(next.text)+len(part) > longest {
			next = line{err: fmt.Errorf("the request is longer than %d MiB; put its arrays in a file", longest>>20)}
		} else if next.err == nil {
			next.text = append(next.text, part...)
		}
		if !errors.Is(err, bufio.ErrBufferFull) {
			next.text = bytes.TrimSpace(bytes.TrimPrefix(next.text, []byte("\ufeff")))
			return next, err == nil
		}
	}
}
