//go:build !amd64

package bucket

// advance takes a step with every bucket of some blocks.
func advance(blocks []block, s *step) { advanceByLane(blocks, s) }
