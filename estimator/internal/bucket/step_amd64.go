package bucket

var hasAVX = detectAVX()

// advance takes a step with every bucket of some blocks. Lane by lane, that would be a fifth of the estimator's time.
func advance(blocks []block, s *step) {
	if hasAVX {
		advanceAVX(blocks, s)
	} else {
		advanceByLane(blocks, s)
	}
}

//go:noescape
func advanceAVX(blocks []block, s *step)

// detectAVX reports whether the processor and the operating system both support AVX. The estimator imports only gonum, so it asks for itself.
func detectAVX() bool
