//go:build !unix

package podconn

import "math"

// Limit returns how many connections the process can keep. Only Unix limits its open files.
func Limit() int { return math.MaxInt }
