package bucket

import "golang.org/x/sys/cpu"

// advance takes a step with every bucket of some blocks. Lane by lane, that would be a fifth of the estimator's time.
func advance(blocks []block, s *step) {
	if cpu.X86.HasAVX {
		advanceAVX(blocks, s)
	} else {
		advanceByLane(blocks, s)
	}
}

//go:noescape
func advanceAVX(blocks []block, s *step)
