//go:build unix

package podconn

import (
	"math"
	"syscall"
)

// reservedFiles are left for the polls that are under way, the API server and the operator's own ports.
const reservedFiles = 1024

// Limit returns how many connections the process can keep within its limit on open files.
func Limit() int {
	var files syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_NOFILE, &files) != nil {
		return 0
	}
	return max(0, int(min(files.Cur, math.MaxInt32))-reservedFiles)
}
