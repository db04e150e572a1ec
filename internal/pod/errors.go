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

func (l *latestError) get() error {
	if err := l.err.Load(); err != nil {
		return *err
	}
	return nil
}

// set reports whether the error reads differently from the one before.
func (l *latestError) set(err error) (changed bool) {
	before := l.err.Swap(&err)
	return before == nil || errorText(*before) != errorText(err)
}

func errorText(err error) string {
	if err == nil {
		return ""
	}
	return err.Error()
}
