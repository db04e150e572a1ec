package dmhe

import "gonum.org/v1/gonum/floats"

// The places in a round's message.
const (
	movedAt = iota
	kSatAt
	headsAt
)

// anchor is an estimate of the heads at the window's start, and of K_sat.
type anchor struct {
	heads []float64
	kSat  float64
}

// averagePeers is equations (19) and (20), with equal weights for the peers that answer.
// It reports whether any did.
func (e *Estimator) averagePeers(messages [][]float64) bool {
	clear(e.peers.heads)
	e.peers.kSat = 0
	var count float64
	for j, m := range messages {
		if j != e.sensor && len(m) == len(e.message) {
			count++
			e.peers.kSat += m[kSatAt]
			floats.Add(e.peers.heads, m[headsAt:])
		}
	}
	if count == 0 {
		return false
	}
	e.peers.kSat /= count
	floats.Scale(1/count, e.peers.heads)
	return true
}

// setArrival is equation (16), V = L + C, with x the heads at the window's start:
//
//	L = |x - own heads|²/Π_L    + μ_L (K_sat - own K_sat)²     (17)
//	C = |x - peers' heads|²/Π_C + μ_C (K_sat - peers' K_sat)²  (18)
//
// Two squares in one variable are, but for a constant, one square about their weighted mean.
//
// Remark 3 leaves out the own cost during full information. A node with no peers keeps it, or
// nothing would hold the heads that its probe does not see.
func (e *Estimator) setArrival(havePeers bool) {
	t := &e.tuning
	ownHead, ownKSat := 1/t.ArrivalVariance, t.ArrivalKSatWeight
	peerHead, peerKSat := 1/t.ConsensusVariance, t.ConsensusKSatWeight
	switch {
	case !havePeers:
		peerHead, peerKSat = 0, 0
	case e.FullInformation():
		ownHead, ownKSat = 0, 0
	}
	a := &e.arrival
	a.HeadVariance, a.UnknownVariances[0] = 1/(ownHead+peerHead), 1/(ownKSat+peerKSat)
	for i := range a.Heads {
		a.Heads[i] = (ownHead*e.own.heads[i] + peerHead*e.peers.heads[i]) * a.HeadVariance
	}
	a.Unknowns[0] = (ownKSat*e.own.kSat + peerKSat*e.peers.kSat) * a.UnknownVariances[0]
}
