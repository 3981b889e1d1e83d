//go:build unix

package share

import (
	"encoding/binary"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"strconv"
	"sync"
	"syscall"
	"time"
)

// childEnd is the descriptor on which a plugin inherits its end of the link.
const childEnd = 3

// Link is the host's end of a socket pair. Open files pass over it, and its end tells the plugin that the host is gone.
type Link struct {
	conn *net.UnixConn
	sent uint64
}

// Start runs a command with the other end of a new link.
func Start(cmd *exec.Cmd) (*Link, error) {
	syscall.ForkLock.RLock() // no other child may inherit the pair before it is marked
	pair, err := syscall.Socketpair(syscall.AF_UNIX, syscall.SOCK_STREAM, 0)
	if err == nil {
		syscall.CloseOnExec(pair[0])
		syscall.CloseOnExec(pair[1])
	}
	syscall.ForkLock.RUnlock()
	if err != nil {
		return nil, os.NewSyscallError("socketpair", err)
	}
	theirs := os.NewFile(uintptr(pair[1]), "link")
	defer func() { _ = theirs.Close() }()
	conn, err := connect(pair[0])
	if err != nil {
		return nil, err
	}
	cmd.ExtraFiles = []*os.File{theirs}
	if err := cmd.Start(); err != nil {
		return nil, errors.Join(err, conn.Close())
	}
	return &Link{conn: conn}, nil
}

func connect(descriptor int) (*net.UnixConn, error) {
	file := os.NewFile(uintptr(descriptor), "link")
	defer func() { _ = file.Close() }() // the connection has a copy
	conn, err := net.FileConn(file)
	if err != nil {
		return nil, err
	}
	if unix, ok := conn.(*net.UnixConn); ok {
		return unix, nil
	}
	return nil, errors.Join(errors.New("not a Unix socket"), conn.Close())
}

// send passes a file and returns its handle. A failure shows in the call that names the handle.
func (l *Link) send(file *os.File) string {
	l.sent++
	_, _, _ = l.conn.WriteMsgUnix(binary.LittleEndian.AppendUint64(nil, l.sent), syscall.UnixRights(int(file.Fd())), nil)
	return strconv.FormatUint(l.sent, 10)
}

// Close ends the link, upon which a plugin exits.
func (l *Link) Close() { _ = l.conn.Close() }

// Parent is the plugin's end of a Link.
type Parent struct {
	arrivals chan arrival
	lock     sync.Mutex
	early    map[string]*os.File
}

type arrival struct {
	handle string
	file   *os.File
}

// Join takes the inherited link, and calls gone when the host has closed it or has died.
func Join(gone func()) (*Parent, error) {
	conn, err := connect(childEnd)
	if err != nil {
		return nil, fmt.Errorf("the host's link is not on descriptor %d: %w", childEnd, err)
	}
	p := &Parent{arrivals: make(chan arrival, 256), early: map[string]*os.File{}}
	go func() {
		defer gone()
		for {
			next, err := read(conn)
			if err != nil {
				return
			}
			p.arrivals <- next
		}
	}()
	return p, nil
}

func read(conn *net.UnixConn) (arrival, error) {
	number, control := make([]byte, 8), make([]byte, syscall.CmsgSpace(4))
	_, size, _, _, err := conn.ReadMsgUnix(number, control)
	if err != nil {
		return arrival{}, err
	}
	messages, err := syscall.ParseSocketControlMessage(control[:size])
	if err != nil || len(messages) != 1 {
		return arrival{}, errors.New("no file came")
	}
	descriptors, err := syscall.ParseUnixRights(&messages[0])
	if err != nil || len(descriptors) != 1 {
		return arrival{}, errors.New("no file came")
	}
	handle := strconv.FormatUint(binary.LittleEndian.Uint64(number), 10)
	return arrival{handle, os.NewFile(uintptr(descriptors[0]), "lent")}, nil
}

// receive waits for a file, which the host sent before the call that names it.
func (p *Parent) receive(handle string) (*os.File, error) {
	p.lock.Lock()
	defer p.lock.Unlock()
	for p.early[handle] == nil {
		select {
		case next := <-p.arrivals:
			p.early[next.handle] = next.file
		case <-time.After(time.Minute):
			return nil, fmt.Errorf("the lent file %s did not arrive", handle)
		}
	}
	defer delete(p.early, handle)
	return p.early[handle], nil
}

func diskFile() (*os.File, error) {
	file, err := os.CreateTemp("", "mgsolve")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(file.Name()); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}
