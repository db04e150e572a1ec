package pod

import (
	"errors"
	"sync/atomic"
)

var errStarting = errors.New("the pod is starting")

// latestError holds the state of something that fails and recovers. It is safe for concurrent use.
type latestError struct {
	err atomic.Pointer[error]
}

func (l *latestError) get() error { return orNil(l.err.Load()) }

func (l *latestError) swap(err error) (before error) { return orNil(l.err.Swap(&err)) }

func orNil(err *error) error {
	if err == nil {
		return nil
	}
	return *err
}

func errorText(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}
