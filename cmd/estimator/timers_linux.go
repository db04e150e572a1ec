package main

import (
	"syscall"
	"time"
)

// timerSlack is how late the kernel may end a sleep. Each time that a pod wakes, as it does for every round, the runtime's
// monitor thread takes up to fifty naps of 20 µs. This makes them few, and no timer of a pod needs to be more exact.
const timerSlack = 2 * time.Millisecond

// relaxTimers sets timerSlack for all threads. Where that is refused, as in a build with cgo, the pod only takes more CPU time.
func relaxTimers() {
	_, _, _ = syscall.AllThreadsSyscall(syscall.SYS_PRCTL, syscall.PR_SET_TIMERSLACK, uintptr(timerSlack.Nanoseconds()), 0)
}
