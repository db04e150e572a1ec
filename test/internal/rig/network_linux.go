//go:build e2e

package rig

import (
	"errors"
	"syscall"
)

// bindToLoopback keeps a socket that listens on every address from hearing other machines.
func bindToLoopback(_, _ string, socket syscall.RawConn) error {
	var refused error
	err := socket.Control(func(fd uintptr) { refused = syscall.BindToDevice(int(fd), "lo") })
	return errors.Join(err, refused)
}
