package rollout

import (
	"slices"

	"github.com/soilfield/soilfield/internal/podapi"
)

// sealValidity is how long a sealed pod's report may be acted on. The rest of
// the seal's time is for the deletion to reach the pod, and for the pod to stop.
const sealValidity = podapi.SealTime / 4

// Clearance says whether a pod's storage may be deleted, or why not yet.
type Clearance int

const (
	// Cleared says that no reading would be lost.
	Cleared Clearance = iota
	// Copying says that another pod is on its way to holding the readings.
	Copying
	// NoPeer says that no other pod can take the readings.
	NoPeer
	// NoAnswer says that the pod does not tell what it holds.
	NoAnswer
	// NoSubscriber says that no other pod is subscribed to the field's broker, so that its messages would be lost.
	NoSubscriber
	// needsSeal says that the pod must seal itself, so that its set can be compared.
	needsSeal
	// needsUpgrade says that the pod must get the present image in place, since its own cannot be sealed.
	needsUpgrade
)

// clearance applies the rule to a pod's storage.
func (f Field) clearance(p Pod) Clearance {
	if p.Blank {
		return Cleared
	}
	if p.Report == nil {
		return NoAnswer
	}
	// A pod of the first release cannot be sealed, and takes readings until it exits. That
	// is safe only while it copies each to a peer, and it knows no peers but those in its spec.
	sealable := p.Report.Holdings != nil
	if !sealable && p.Outdated && (p.Former || f.needsStandby()) {
		return needsUpgrade
	}
	held, canBeHeld, underWay := p.Report.Readings.Stored == 0, false, false
	if sealable {
		held = p.Report.Holdings.Set.Count == 0
	}
	for _, witness := range f.Pods {
		if !mayVouch(witness, p) {
			continue
		}
		r := witness.Report
		held = held || holdsAll(r, p.Report)
		if r.StorageError == "" && !slices.Contains(r.Unreachable, p.Name) {
			underWay = true
			canBeHeld = canBeHeld || !slices.Contains(r.Lacking(), p.Name)
		}
	}
	sealed := sealable && p.Report.Holdings.Sealed && f.Now.Sub(p.SealedAt) < sealValidity
	switch {
	case held && (sealed || !sealable):
		return Cleared
	case sealable && (held || canBeHeld):
		return needsSeal
	case underWay:
		return Copying
	}
	return NoPeer
}

// mayVouch reports whether a witness stays, as far as p is concerned, and can speak of p's readings. A former
// pod stays while it is needed, since the rule guards it too. A pod of an older spec may have a shorter retention.
func mayVouch(witness, p Pod) bool {
	r := witness.Report
	return witness.Name != p.Name && witness.Present && witness.Storage != DeletedClaim && (!witness.Former || !p.Former) &&
		r != nil && r.Generation >= p.Report.Generation && (r.Holdings == nil || !r.Holdings.Sealed)
}

// holdsAll reports whether the witness has shown that it holds every reading of another pod.
func holdsAll(witness, of *podapi.Report) bool {
	if witness.Holdings != nil && of.Holdings != nil {
		return witness.Holdings.Set == of.Holdings.Set || slices.Contains(witness.Holdings.Includes, of.Holdings.Set)
	}
	// A pod of the first release gives no digest. The count must do, from pods that see all their peers and can store.
	if len(witness.Unreachable)+len(of.Unreachable) > 0 || witness.StorageError != "" {
		return false
	}
	sameCount := func(set podapi.ReadingSet) bool { return set.Count == of.Readings.Stored }
	if witness.Holdings != nil && slices.ContainsFunc(witness.Holdings.Includes, sameCount) {
		return true
	}
	return witness.Readings.Stored == of.Readings.Stored && witness.NewestReading.Equal(of.NewestReading) && len(witness.Lacking()) == 0
}
