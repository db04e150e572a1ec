//go:build e2e && !linux

package rig

import (
	"errors"
	"syscall"
)

func bindToLoopback(string, string, syscall.RawConn) error {
	return errors.New("the stand-ins need Linux, where all of 127.0.0.0/8 is loopback")
}
